package org.mortensen.internal.solver.sample;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;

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

  /** Returns the inverse of the Hessian, or NaN throughout if that is not positive definite. */
  public double[] covariance() {
    int n = point.length;
    DMatrixRMaj inverse = new DMatrixRMaj(n, n);
    var cholesky = LinearSolverFactory_DDRM.chol(n);
    if (converged() && cholesky.setA(new DMatrixRMaj(n, n, true, hessian))) {
      cholesky.invert(inverse);
    } else {
      inverse.fill(Double.NaN);
    }
    return inverse.data;
  }

  /** Returns the root of the diagonal of {@link #covariance()}. */
  public double[] std() {
    double[] covariance = covariance();
    double[] std = new double[point.length];
    Arrays.setAll(std, i -> Math.sqrt(covariance[i * (std.length + 1)]));
    return std;
  }
}
