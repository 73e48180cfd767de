package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.mortensen.internal.model.SparsityPattern;

/**
 * A sparse matrix, by row. Its values at a node lie from {@code at} on in that node's array.
 *
 * @param source each entry's index in the model's pattern
 * @param starts the first entry of each row, and then the count
 */
record Block(int at, int[] source, int[] rows, int[] columns, int[] starts) {
  /** Takes the entries that are members, and counts indices past the n states from zero again. */
  static Block of(int at, SparsityPattern pattern, int n, int height, IntPredicate member) {
    IntUnaryOperator local = index -> index < n ? index : index - n;
    int[] source = IntStream.range(0, pattern.size()).filter(member).toArray();
    int[] rows = Arrays.stream(source).map(e -> local.applyAsInt(pattern.rows()[e])).toArray();
    int[] columns =
        Arrays.stream(source).map(e -> local.applyAsInt(pattern.columns()[e])).toArray();
    int[] starts = new int[height + 1];
    for (int row : rows) {
      starts[row + 1]++;
    }
    for (int row = 0; row < height; row++) {
      starts[row + 1] += starts[row];
    }
    return new Block(at, source, rows, columns, starts);
  }

  int size() {
    return source.length;
  }

  int end() {
    return at + size();
  }

  /** Adds scale B x to out. */
  void multiply(double[] values, double scale, double[] x, double[] out) {
    for (int e = 0; e < columns.length; e++) {
      out[rows[e]] += scale * values[at + e] * x[columns[e]];
    }
  }

  /** Adds scale B' x to out. */
  void multiplyTransposed(double[] values, double scale, double[] x, double[] out) {
    for (int e = 0; e < columns.length; e++) {
      out[columns[e]] += scale * values[at + e] * x[rows[e]];
    }
  }
}
