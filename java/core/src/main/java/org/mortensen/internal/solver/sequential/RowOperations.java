package org.mortensen.internal.solver.sequential;

/**
 * Operations on whole rows of small matrices. Each row is an array of its own, and all are read at
 * the same index: that is the form of loop which HotSpot turns into vector instructions.
 */
final class RowOperations {
  private RowOperations() {}

  /** Adds a x to y, in the columns from {@code from} up to {@code to}. */
  static void add(double[] y, double a, double[] x, int from, int to) {
    for (int k = from; k < to; k++) {
      y[k] += a * x[k];
    }
  }

  /** Adds three multiples of rows to y in one pass. */
  static void add(double[] y, double a, double[] u, double b, double[] v, double c, double[] w) {
    for (int k = 0; k < y.length; k++) {
      y[k] += a * u[k] + b * v[k] + c * w[k];
    }
  }

  static double dot(double[] x, double[] y, int length) {
    double even = 0;
    double odd = 0;
    int k = 0;
    for (; k + 1 < length; k += 2) {
      even += x[k] * y[k];
      odd += x[k + 1] * y[k + 1];
    }
    return k < length ? even + odd + x[k] * y[k] : even + odd;
  }
}
