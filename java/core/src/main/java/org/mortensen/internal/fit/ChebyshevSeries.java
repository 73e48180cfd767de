package org.mortensen.internal.fit;

/**
 * A vector function of time: the sum over k of coefficients[k] * T_k(s), where s runs from -1 at
 * the start to 1 at the end.
 */
public record ChebyshevSeries(double start, double end, double[][] coefficients) {
  /** Returns the series through values[node] at times[node]. */
  public static ChebyshevSeries through(
      double start, double end, double[] times, double[][] values) {
    return fit(start, end, times, values, times.length);
  }

  /** Returns the series of so many polynomials that is closest to the values in least squares. */
  static ChebyshevSeries fit(
      double start, double end, double[] times, double[][] values, int polynomials) {
    throw new UnsupportedOperationException("in progress");
  }

  public double[] at(double time) {
    double[] basis = basis(start, end, new double[] {time}, coefficients.length);
    double[] sum = new double[coefficients[0].length];
    for (int k = coefficients.length - 1; k >= 0; k--) {
      double[] row = coefficients[k];
      double factor = basis[k];
      for (int i = 0; i < sum.length; i++) {
        sum[i] += factor * row[i];
      }
    }
    return sum;
  }

  /** Returns the first Chebyshev polynomials at each time, row by row. */
  static double[] basis(double start, double end, double[] times, int polynomials) {
    double[] basis = new double[times.length * polynomials];
    for (int node = 0; node < times.length; node++) {
      double s = end > start ? 2 * (times[node] - start) / (end - start) - 1 : 0;
      for (int k = 0, at = node * polynomials; k < polynomials; k++, at++) {
        basis[at] = k == 0 ? 1 : k == 1 ? s : 2 * s * basis[at - 1] - basis[at - 2];
      }
    }
    return basis;
  }
}
