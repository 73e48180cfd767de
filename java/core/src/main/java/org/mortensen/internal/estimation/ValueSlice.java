package org.mortensen.internal.estimation;

import java.util.Optional;

/**
 * V at the last time, over the plane of two states within 2.5 std of its minimiser. The other
 * states follow their regression line, so the contours compare with marginal ellipses: V minus its
 * minimum is s^2 / 2 on the ellipse of s standard deviations.
 *
 * @param values [index of x][index of y], interpolated between samples; NaN where those failed
 * @param minimiser its two coordinates
 */
public record ValueSlice(
    double time,
    int xState,
    int yState,
    double[] x,
    double[] y,
    double[][] values,
    double[] minimiser,
    double minimum,
    Optional<Gaussian> ekf) {

  /** A mean and a covariance, row by row. */
  public record Gaussian(double[] mean, double[] covariance) {
    /** Returns the marginal of two states. */
    Gaussian marginal(int a, int b) {
      int n = mean.length;
      return new Gaussian(
          new double[] {mean[a], mean[b]},
          new double[] {
            covariance[a * n + a],
            covariance[a * n + b],
            covariance[b * n + a],
            covariance[b * n + b]
          });
    }
  }
}
