package org.mortensen.internal.fit;

import java.util.Arrays;
import org.mortensen.internal.solver.sample.Sample;

/**
 * The rows that one sample gives a fit: the value, the gradient, and the upper half of the Hessian,
 * less those of weight zero. A row has an entry only for the terms that its derivative leaves.
 */
final class SampleRows {
  /** Stands for a coordinate or a factor in which no derivative is taken. */
  private static final int NONE = -1;

  private final HyperbolicCross cross;
  private final Weights weights;
  private final int gradientFrom;
  private final int hessianFrom;
  private final int count;

  /** The coordinates in which each row differentiates. */
  private final int[] one;

  private final int[] other;

  /** The entries of row r are those from first[r] up to first[r + 1]. */
  private final int[] first;

  @FunctionalInterface
  private interface Entries {
    void accept(int row, int term, int oneFactor, int otherFactor);
  }

  SampleRows(HyperbolicCross cross, Weights weights) {
    this.cross = cross;
    this.weights = weights;
    int n = cross.dimension();
    gradientFrom = weights.value() > 0 ? 1 : 0;
    hessianFrom = gradientFrom + (weights.gradient() > 0 ? n : 0);
    count = hessianFrom + (weights.hessian() > 0 ? n * (n + 1) / 2 : 0);
    one = new int[count];
    other = new int[count];
    for (int row = 0; row < hessianFrom; row++) {
      one[row] = row < gradientFrom ? NONE : row - gradientFrom;
      other[row] = NONE;
    }
    for (int j = 0; hessianFrom < count && j < n; j++) {
      for (int i = 0; i <= j; i++) {
        one[hessianRow(i, j)] = i;
        other[hessianRow(i, j)] = j;
      }
    }
    first = new int[count + 1];
    forEachEntry((row, term, a, b) -> first[row + 1]++);
    for (int row = 0; row < count; row++) {
      first[row + 1] += first[row];
    }
  }

  /** Returns the number of rows of one sample. */
  int count() {
    return count;
  }

  /** Returns the rows of all samples, one sample after the other, each with a factor of its own. */
  SparseRows matrix(BasisAtPoint[] samples, double[] factors, int[] nodes, Matrix time) {
    int length = first[count];
    int[] node = new int[samples.length * count];
    boolean[] coupling = new boolean[node.length];
    int[] starts = new int[node.length + 1];
    int[] terms = new int[samples.length * length];
    double[] entries = new double[terms.length];
    for (int s = 0; s < samples.length; s++) {
      Arrays.fill(node, s * count, (s + 1) * count, nodes[s]);
      Arrays.fill(coupling, s * count, s * count + hessianFrom, true);
      for (int row = 0; row <= count; row++) {
        starts[s * count + row] = s * length + first[row];
      }
      int[] next = Arrays.copyOfRange(starts, s * count, (s + 1) * count);
      BasisAtPoint basis = samples[s];
      double factor = factors[s];
      forEachEntry(
          (row, term, a, b) -> {
            terms[next[row]] = term;
            entries[next[row]++] = factor * weight(row) * basis.curvature(term, a, b);
          });
    }
    return new SparseRows(cross.size(), time, node, coupling, starts, terms, entries);
  }

  /** Returns what a sample says of a row, with derivatives taken in the state over {@code unit}. */
  double right(int row, Sample sample, double[] unit) {
    if (row >= hessianFrom) {
      int i = one[row];
      int j = other[row];
      return weights.hessian() * sample.hessian()[i * unit.length + j] * unit[i] * unit[j];
    }
    return row < gradientFrom
        ? weights.value() * sample.value()
        : weights.gradient() * sample.gradient()[one[row]] * unit[one[row]];
  }

  private double weight(int row) {
    if (row >= hessianFrom) {
      return weights.hessian();
    }
    return row < gradientFrom ? weights.value() : weights.gradient();
  }

  private int hessianRow(int i, int j) {
    return hessianFrom + i * cross.dimension() - i * (i + 1) / 2 + j;
  }

  private void forEachEntry(Entries entries) {
    for (int term = 0; term < cross.size(); term++) {
      if (gradientFrom > 0) {
        entries.accept(0, term, NONE, NONE);
      }
      for (int a = 0; a < cross.factors(term); a++) {
        int i = cross.coordinate(term, a);
        if (hessianFrom > gradientFrom) {
          entries.accept(gradientFrom + i, term, a, NONE);
        }
        int from = cross.degree(term, a) > 1 ? a : a + 1;
        for (int b = from; hessianFrom < count && b < cross.factors(term); b++) {
          entries.accept(hessianRow(i, cross.coordinate(term, b)), term, a, b);
        }
      }
    }
  }
}
