package org.mortensen.internal.observer;

import dev.ludovic.netlib.lapack.JavaLAPACK;
import java.util.Arrays;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.SchurTransformer;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.ode.StiffField;
import org.netlib.util.doubleW;
import org.netlib.util.intW;

/**
 * The stiff part of an observer's Jacobian: the closed-loop matrix M for the state, and X to M X +
 * X M' for any covariance after it, packed as in {@link ContinuousKalman}. One Schur form M = U T
 * U' solves both for every step length (Bartels and Stewart, 1972).
 */
final class ErrorDynamics implements StiffField.Jacobian {
  private final int n;
  private final Dense dense;

  /** U and its inverse, row by row, with the states' units taken out. */
  private final double[] back;

  private final double[] forth;

  /** T, column by column as LAPACK reads it. */
  private final double[] triangle;

  /** Takes M, and a size for each state. */
  ErrorDynamics(double[] matrix, double[] units) {
    n = units.length;
    dense = new Dense(n);
    double[][] balanced = new double[n][n];
    for (int at = 0; at < n * n; at++) {
      double entry = matrix[at] * units[at % n] / units[at / n];
      // A rate that is not finite fails the step by itself.
      balanced[at / n][at % n] = Double.isFinite(entry) ? entry : 0;
    }
    var schur = new SchurTransformer(new Array2DRowRealMatrix(balanced, false));
    double[][] u = schur.getP().getData();
    double[][] t = schur.getT().getData();
    back = new double[n * n];
    forth = new double[n * n];
    triangle = new double[n * n];
    Arrays.setAll(back, at -> units[at / n] * u[at / n][at % n]);
    Arrays.setAll(forth, at -> u[at % n][at / n] / units[at % n]);
    Arrays.setAll(triangle, at -> at % n > at / n + 1 ? 0 : t[at % n][at / n]);
  }

  @Override
  public double fastestRate() {
    double fastest = 0;
    for (int i = 0; i < n; i++) {
      fastest = Math.max(fastest, -triangle[i * n + i]);
    }
    return fastest;
  }

  @Override
  public void solve(double step, double[] b) {
    double[] shifted = Arrays.stream(triangle).map(entry -> -step * entry).toArray();
    for (int i = 0; i < n; i++) {
      shifted[i * n + i] += 0.5;
    }
    double[] x = new double[n];
    dense.addProduct(1, forth, b, x);
    sylvester(shifted, new double[] {0.5}, 1, x);
    Arrays.fill(b, 0, n, 0);
    dense.addProduct(1, back, x, b);
    if (b.length > n) {
      double[] matrix = congruence(forth, ContinuousKalman.unpack(b, n));
      sylvester(shifted, shifted, n, matrix);
      ContinuousKalman.pack(congruence(back, matrix), n, b);
    }
  }

  /** Replaces C by the solution X of A X + X B' = C, where B has so many columns. */
  private void sylvester(double[] a, double[] b, int columns, double[] c) {
    doubleW factor = new doubleW(1);
    JavaLAPACK.getInstance()
        .dtrsyl("N", "T", 1, n, columns, a, n, b, columns, c, n, factor, new intW(0));
    Arrays.setAll(c, at -> c[at] / factor.val);
  }

  private double[] congruence(double[] left, double[] symmetric) {
    double[] half = new double[n * n];
    double[] turned = new double[n * n];
    double[] whole = new double[n * n];
    dense.kernels.multiplyAdd(n, n, n, 1, left, 0, n, 1, symmetric, 0, n, half, 0, n);
    dense.transpose(half, turned);
    dense.kernels.multiplyAdd(n, n, n, 1, left, 0, n, 1, turned, 0, n, whole, 0, n);
    return whole;
  }
}
