package org.mortensen.internal.solver.sample;

import java.util.Arrays;
import java.util.Optional;
import org.mortensen.internal.support.linear.Cholesky;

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
    double[] unknown = unknown(states);
    return new Sample(status, time, unknown, Double.NaN, unknown, new double[0]);
  }

  public boolean converged() {
    return status == Status.CONVERGED;
  }

  /** Returns the inverse of the Hessian, or NaN throughout if that is not positive definite. */
  public double[] covariance() {
    return factors().map(Cholesky::inverse).orElseGet(() -> unknown(point.length * point.length));
  }

  /** Returns the root of the diagonal of {@link #covariance()}. */
  public double[] std() {
    return factors().map(Cholesky::std).orElseGet(() -> unknown(point.length));
  }

  private Optional<Cholesky> factors() {
    return converged() ? Cholesky.of(hessian, point.length) : Optional.empty();
  }

  private static double[] unknown(int count) {
    double[] unknown = new double[count];
    Arrays.fill(unknown, Double.NaN);
    return unknown;
  }
}
