package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.solver.sample.Sample;

/**
 * The rows that one sample gives a fit: the value, the gradient, and the upper half of the Hessian,
 * less those of weight zero. A row has an entry only for the terms that its derivative leaves.
 */
final class SampleRows {
  /** Stands for a coordinate or a factor in which no derivative is taken. */
  static final int NONE = -1;

  private final Terms terms;
  private final Weights weights;
  private final int gradientFrom;
  private final int hessianFrom;
  private final int count;

  /** The coordinates in which each row differentiates. */
  private final int[] one;

  private final int[] other;

  /** The entries of row r are those from first[r] up to first[r + 1]. */
  private final int[] first;

  /**
   * The entries of all rows, each with its term and the two factors that are differentiated.
   *
   * @param first the entries of row r are those from first[r] up to first[r + 1]
   */
  record Pattern(int[] first, int[] term, int[] one, int[] other) {}

  @FunctionalInterface
  private interface Entries {
    void accept(int row, int term, int oneFactor, int otherFactor);
  }

  SampleRows(Terms terms, Weights weights) {
    this.terms = terms;
    this.weights = weights;
    int n = terms.dimension();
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

  /** Returns the rows without any term, to read samples by. */
  static SampleRows of(int dimension, Weights weights) {
    return new SampleRows(new Terms(dimension, List.of()), weights);
  }

  /** Returns the order of a row's derivative. */
  int order(int row) {
    return row < gradientFrom ? 0 : row < hessianFrom ? 1 : 2;
  }

  /** Returns where a row of order 2 stands in the upper half of the Hessian. */
  int hessianEntry(int row) {
    return one[row] * terms.dimension() + other[row];
  }

  Pattern pattern() {
    int length = first[count];
    Pattern pattern = new Pattern(first, new int[length], new int[length], new int[length]);
    int[] next = first.clone();
    forEachEntry(
        (row, term, a, b) -> {
          pattern.term[next[row]] = term;
          pattern.one[next[row]] = a;
          pattern.other[next[row]++] = b;
        });
    return pattern;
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
    int[] columns = new int[samples.length * length];
    double[] entries = new double[columns.length];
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
            columns[next[row]] = term;
            entries[next[row]++] = factor * weight(row) * basis.curvature(term, a, b);
          });
    }
    return new SparseRows(terms.size(), time, node, coupling, starts, columns, entries);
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

  double weight(int row) {
    if (row >= hessianFrom) {
      return weights.hessian();
    }
    return row < gradientFrom ? weights.value() : weights.gradient();
  }

  private int hessianRow(int i, int j) {
    return hessianFrom + i * terms.dimension() - i * (i + 1) / 2 + j;
  }

  private void forEachEntry(Entries entries) {
    for (int term = 0; term < terms.size(); term++) {
      if (gradientFrom > 0) {
        entries.accept(0, term, NONE, NONE);
      }
      for (int a = 0; a < terms.factors(term); a++) {
        int i = terms.coordinate(term, a);
        if (hessianFrom > gradientFrom) {
          entries.accept(gradientFrom + i, term, a, NONE);
        }
        int from = terms.degree(term, a) > 1 ? a : a + 1;
        for (int b = from; hessianFrom < count && b < terms.factors(term); b++) {
          entries.accept(hessianRow(i, terms.coordinate(term, b)), term, a, b);
        }
      }
    }
  }
}
