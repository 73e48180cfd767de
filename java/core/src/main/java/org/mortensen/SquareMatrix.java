package org.mortensen;

import java.util.Arrays;

/** Converts the core's flat matrices to the arrays of rows that the API hands out. */
final class SquareMatrix {
  private SquareMatrix() {}

  static double[][] rows(double[] flat, int order) {
    double[][] rows = new double[order][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(flat, i * order, (i + 1) * order));
    return rows;
  }
}
