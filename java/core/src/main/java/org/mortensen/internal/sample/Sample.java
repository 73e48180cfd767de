package org.mortensen.internal.sample;

import java.util.Arrays;

/**
 * V with its derivatives at (time, point). A failed sample holds NaN and an empty Hessian, never
 * plausible numbers.
 *
 * @param point where the path ended: for a free end, the minimiser
 * @param hessian n by n, symmetric, row by row
 */
public record Sample(
    Status status, double time, double[] point, double value, double[] gradient, double[] hessian) {

  public static Sample failed(Status status, double time, int states) {
    double[] unknown = new double[states];
    Arrays.fill(unknown, Double.NaN);
    return new Sample(status, time, unknown, Double.NaN, unknown, new double[0]);
  }

  public boolean converged() {
    return status == Status.CONVERGED;
  }
}
