package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.support.execution.Execution;

/** What a fit leaves of one part of a remainder, and how much of that further terms would take. */
final class Misfit {
  private final Remainder remainder;
  private final Contact contact;
  private final Execution execution;

  /** For each derivative, a row for each point. */
  private final Matrix[] residuals;

  /** For each derivative, the sum of its squared residuals. */
  private final double[] squares;

  /** For each derivative, the squared error to expect at one point that the fit has not seen. */
  private final double[] variances;

  /**
   * Takes the fit of some terms, at its own points or at others.
   *
   * @param fit its lengths count only for {@link #addGains}, which needs the fit's own points
   */
  Misfit(
      List<Term> terms,
      ConjugateGradients.Solution fit,
      Remainder remainder,
      Contact contact,
      Execution execution) {
    this.remainder = remainder;
    this.contact = contact;
    this.execution = execution;
    DerivativeBlocks blocks = blocks(terms);
    DenseKernels kernels = kernels(blocks);
    int points = remainder.points.length;
    residuals = new Matrix[blocks.count()];
    squares = new double[blocks.count()];
    variances = new double[blocks.count()];
    execution.forEach(
        blocks.count(),
        b -> {
          int[] columns = blocks.columns(b);
          Matrix block = blocks.transposed(b);
          residuals[b] = new Matrix(points, remainder.sides, remainder.data[b].clone());
          residuals[b].add(-1, block.transposeTimes(fit.x().gatherRows(columns), kernels));
          squares[b] = Math.pow(residuals[b].norm(), 2);
          // Each term uses up one degree of freedom, shared among its blocks.
          double used = 0;
          for (int k = 0; k < columns.length; k++) {
            double length = fit.lengths()[columns[k]];
            used += length > 0 ? block.squaredRow(k) / length : 0;
          }
          variances[b] = squares[b] / Math.max(1, points - used);
        });
  }

  double[] squares() {
    return squares;
  }

  double total() {
    return Arrays.stream(squares).sum();
  }

  /**
   * Adds, for each of some terms, the fall of the summed squares if it alone joined the fit, and
   * the fall that a term which V lacks would bring by chance.
   */
  void addGains(List<Term> terms, double[] gains, double[] chance) {
    DerivativeBlocks blocks = blocks(terms);
    DenseKernels kernels = kernels(blocks);
    int sides = remainder.sides;
    double work = (double) remainder.points.length * sides;
    // Beside its products with the residuals, a term's row holds its squared length and its noise.
    Matrix sums =
        new BlockSum(
                blocks.count(),
                b -> work * blocks.columns(b).length,
                terms.size(),
                sides + 2,
                execution)
            .of(
                (sum, b) -> {
                  int[] columns = blocks.columns(b);
                  Matrix block = blocks.transposed(b);
                  sum.addRows(columns, block.times(residuals[b], kernels));
                  for (int k = 0; k < columns.length; k++) {
                    double length = block.squaredRow(k);
                    sum.data[columns[k] * sum.columns + sides] += length;
                    sum.data[columns[k] * sum.columns + sides + 1] += length * variances[b];
                  }
                });
    for (int term = 0; term < terms.size(); term++) {
      double length = sums.get(term, sides);
      if (length > 0) {
        int at = term * sums.columns;
        gains[term] += Math.pow(Matrix.norm(sums.data, at, at + sides), 2) / length;
        chance[term] += sums.get(term, sides + 1) / length;
      }
    }
  }

  private DerivativeBlocks blocks(List<Term> terms) {
    return new DerivativeBlocks(new Terms(remainder.points[0].length, terms), remainder, contact);
  }

  private DenseKernels kernels(DerivativeBlocks blocks) {
    // A search makes some tens of such passes.
    return Matrix.kernels(20 * blocks.entries() * remainder.sides);
  }
}
