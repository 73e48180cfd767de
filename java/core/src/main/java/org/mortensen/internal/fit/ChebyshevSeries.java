package org.mortensen.internal.fit;

import java.util.Arrays;

/**
 * A vector function of time: the sum over k of coefficients[k] * T_k(s), where s runs from -1 at
 * the start to 1 at the end. A row after the first may be shorter, and is 0 from there on.
 */
public record ChebyshevSeries(double start, double end, double[][] coefficients) {
  /** So many entries of the sums at a few times stay in the second-level cache. */
  private static final int STRETCH = 2048;

  /** Returns the series through values[node] at the distinct times[node]. */
  public static ChebyshevSeries through(
      double start, double end, double[] times, double[][] values) {
    return nearest(start, end, times, values, times.length - 1);
  }

  /** Returns the series of at most a degree that is nearest to values[node] at times[node]. */
  public static ChebyshevSeries nearest(
      double start, double end, double[] times, double[][] values, int degree) {
    Matrix byNode = new Matrix(times.length, values[0].length);
    for (int node = 0; node < times.length; node++) {
      System.arraycopy(values[node], 0, byNode.data, node * byNode.columns, byNode.columns);
    }
    return of(start, end, fit(start, end, times, byNode, Math.min(degree, times.length - 1) + 1));
  }

  static ChebyshevSeries of(double start, double end, Matrix byDegree) {
    double[][] coefficients = new double[byDegree.rows][];
    Arrays.setAll(coefficients, k -> byDegree.rowRange(k, k + 1).data);
    return new ChebyshevSeries(start, end, coefficients);
  }

  /**
   * Returns, by degree, the coefficients of the least-squares fit of so many polynomials. It fits
   * the differences from the first node, so that a constant stays one exactly.
   */
  static Matrix fit(double start, double end, double[] times, Matrix byNode, int polynomials) {
    Matrix basis = basis(start, end, times, polynomials);
    Matrix both = new Matrix(times.length, polynomials + times.length);
    Matrix differences = byNode.copy();
    for (int node = 0; node < times.length; node++) {
      System.arraycopy(basis.data, node * polynomials, both.data, node * both.columns, polynomials);
      both.set(node, polynomials + node, 1);
      differences.addRow(node, -1, byNode, 0);
    }
    Householder.reduce(both, polynomials, column -> times.length);
    Matrix reduced = both.rowRange(0, polynomials);
    Matrix pseudoInverse =
        new UpperTriangle(reduced.columnRange(0, polynomials))
            .solve(reduced.columnRange(polynomials, both.columns));
    Matrix byDegree = pseudoInverse.times(differences);
    byDegree.addRow(0, 1, byNode, 0);
    return byDegree;
  }

  int degree() {
    return coefficients.length - 1;
  }

  public double[] at(double time) {
    return at(new double[] {time})[0];
  }

  /** Returns the values at several times, for one pass over the coefficients. */
  double[][] at(double[] times) {
    double[] basis = basis(start, end, times, coefficients.length).data;
    double[][] sums = new double[times.length][coefficients[0].length];
    for (int from = 0; from < coefficients[0].length; from += STRETCH) {
      for (int k = coefficients.length - 1; k >= 0; k--) {
        int to = Math.min(from + STRETCH, coefficients[k].length);
        for (int node = 0; node < times.length; node++) {
          add(basis[node * coefficients.length + k], coefficients[k], from, to, sums[node]);
        }
      }
    }
    return sums;
  }

  private static void add(double factor, double[] row, int from, int to, double[] sum) {
    for (int i = from; i < to; i++) {
      sum[i] += factor * row[i];
    }
  }

  /** Returns the first Chebyshev polynomials at each time, row by row. */
  static Matrix basis(double start, double end, double[] times, int polynomials) {
    double[] basis = new double[times.length * polynomials];
    for (int node = 0; node < times.length; node++) {
      double s = end > start ? 2 * (times[node] - start) / (end - start) - 1 : 0;
      for (int k = 0, at = node * polynomials; k < polynomials; k++, at++) {
        basis[at] = k == 0 ? 1 : k == 1 ? s : 2 * s * basis[at - 1] - basis[at - 2];
      }
    }
    return new Matrix(times.length, polynomials, basis);
  }
}
