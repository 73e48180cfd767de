package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.support.execution.Execution;

/**
 * Fits some terms to one part of a remainder, by preconditioned conjugate gradients on the normal
 * equations. All nodes share the matrix, so they advance together, as the columns of its products.
 */
record ConjugateGradients(
    Contact contact, double ridge, LeastSquares leastSquares, Execution execution) {

  /** The relative residual of a finished fit. Two back ends then agree to eight digits. */
  static final double TIGHT = 1e-11;

  /** Enough for a condition of about 1,500. Orthogonal points and default weights give under 50. */
  private static final int MOST_ITERATIONS = 500;

  /**
   * The coefficients, with a column for each side.
   *
   * @param lengths the squared length of each term's column
   */
  record Solution(Matrix x, double[] lengths, boolean converged) {}

  /** Takes sorted terms, and a first guess that it overwrites. */
  Solution solve(List<Term> terms, Remainder remainder, Matrix x, double tolerance) {
    if (terms.isEmpty()) {
      return new Solution(x, new double[0], true);
    }
    Terms basis = new Terms(remainder.points[0].length, terms);
    DerivativeBlocks blocks = new DerivativeBlocks(basis, remainder, contact);
    BlockRows rows = new BlockRows(blocks, remainder, terms.size(), leastSquares, execution);
    double[] penalty = new double[terms.size()];
    for (int term = 0; term < penalty.length; term++) {
      penalty[term] = Penalty.actsOn(basis, term) ? ridge : 0;
    }
    SupportPreconditioner preconditioner = new SupportPreconditioner(rows, terms, penalty);
    double[] lengths = new double[terms.size()];
    Arrays.setAll(lengths, preconditioner::diagonal);
    return new Solution(x, lengths, iterate(rows, preconditioner, penalty, x, tolerance));
  }

  private boolean iterate(
      BlockRows rows,
      SupportPreconditioner preconditioner,
      double[] penalty,
      Matrix x,
      double tolerance) {
    Matrix residual = rows.normalSides();
    double[] goal = products(residual, preconditioner.solve(residual));
    residual.add(-1, normalProduct(rows, penalty, x));
    Matrix direction = new Matrix(x.rows, x.columns);
    double[] before = new double[x.columns];
    double[] factor = new double[x.columns];
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      execution.checkCancelled();
      Matrix next = preconditioner.solve(residual);
      double[] size = products(residual, next);
      boolean open = false;
      for (int side = 0; side < size.length; side++) {
        if (!Double.isFinite(size[side])) {
          throw Regression.overflow();
        }
        // A side that has converged takes steps of length 0 from then on.
        size[side] = size[side] > tolerance * tolerance * goal[side] ? size[side] : 0;
        open |= size[side] > 0;
        factor[side] = before[side] > 0 ? size[side] / before[side] : 0;
      }
      if (!open) {
        return true;
      }
      addScaled(next, 1, factor, direction);
      direction = next;
      Matrix image = normalProduct(rows, penalty, direction);
      double[] curvature = products(direction, image);
      for (int side = 0; side < size.length; side++) {
        factor[side] = curvature[side] > 0 ? size[side] / curvature[side] : 0;
      }
      addScaled(x, 1, factor, direction);
      addScaled(residual, -1, factor, image);
      before = size;
    }
    return false;
  }

  private Matrix normalProduct(BlockRows rows, double[] penalty, Matrix x) {
    Matrix product = rows.normalProduct(x);
    for (int term = 0; ridge > 0 && term < x.rows; term++) {
      product.addRow(term, penalty[term], x, term);
    }
    return product;
  }

  /** Returns the scalar product of each column of one matrix with that of another. */
  private static double[] products(Matrix one, Matrix other) {
    double[] sums = new double[one.columns];
    for (int at = 0; at < one.data.length; at += sums.length) {
      for (int side = 0; side < sums.length; side++) {
        sums[side] += one.data[at + side] * other.data[at + side];
      }
    }
    return sums;
  }

  /** Adds each column of a matrix, times a sign and a factor of its own. */
  private static void addScaled(Matrix target, int sign, double[] factors, Matrix source) {
    for (int at = 0; at < target.data.length; at += factors.length) {
      for (int side = 0; side < factors.length; side++) {
        target.data[at + side] += sign * factors[side] * source.data[at + side];
      }
    }
  }
}
