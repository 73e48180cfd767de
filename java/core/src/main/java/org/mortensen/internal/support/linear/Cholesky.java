package org.mortensen.internal.support.linear;

import java.util.Arrays;
import java.util.Optional;

/** A symmetric positive definite matrix, held as its {@link Ldl} factors. It can be reused. */
public final class Cholesky {
  private final int n;
  private final Dense dense;
  private final Ldl ldl;
  private final double[] work;
  private final double[] rows;
  private final double[] pivots;

  public Cholesky(int n) {
    this.n = n;
    dense = new Dense(n);
    ldl = new Ldl(dense);
    work = new double[n * n];
    rows = new double[n * n];
    pivots = new double[n];
  }

  /** Factors an n by n matrix, unless it is not finite or not positive definite. */
  public static Optional<Cholesky> of(double[] matrix, int n) {
    Cholesky factors = new Cholesky(n);
    return factors.factor(matrix) ? Optional.of(factors) : Optional.empty();
  }

  /** Reads the upper triangle. Returns whether the matrix is finite and positive definite. */
  public boolean factor(double[] matrix) {
    System.arraycopy(matrix, 0, work, 0, n * n);
    ldl.factorUpper(work, rows, pivots);
    for (double pivot : pivots) {
      if (!(pivot > 0 && pivot < Double.POSITIVE_INFINITY)) {
        return false;
      }
    }
    return true;
  }

  /** Overwrites a right side with the solution. */
  public void solve(double[] x) {
    ldl.solve(rows, pivots, x);
  }

  /** Returns the solution for a right side. */
  public double[] solution(double[] b) {
    double[] x = b.clone();
    solve(x);
    return x;
  }

  public double[] inverse() {
    return ldl.inverse(rows, pivots);
  }

  /** Returns the upper triangular U with U' U equal to the matrix, row by row. */
  public double[] root() {
    double[] root = new double[n * n];
    Arrays.setAll(root, k -> Math.sqrt(pivots[k / n]) * rows[k]);
    return root;
  }

  /** Returns the roots of the inverse's diagonal: the std values, if this is a Hessian. */
  public double[] std() {
    double[] inverse = ldl.inverseTransposed(rows);
    double[] std = new double[n];
    for (int k = 0; k < n; k++) {
      double variance = 1 / pivots[k];
      for (int i = 0, at = k * n; i <= k; i++) {
        std[i] += variance * inverse[at + i] * inverse[at + i];
      }
    }
    Arrays.setAll(std, i -> Math.sqrt(std[i]));
    return std;
  }

  /**
   * Returns the size of a symmetric change E relative to the matrix: the root mean square of the
   * eigenvalues of U'^-1 E U^-1. To first order it is also the relative change of the inverse.
   */
  public double relative(double[] change) {
    double[] whole = new double[n * n];
    dense.transpose(whiten(change.clone()), whole);
    whiten(whole);
    return Math.sqrt(dense.kernels.dot(n * n, whole, 0, whole, 0) / n);
  }

  /** Overwrites a matrix B with U'^-1 B. */
  private double[] whiten(double[] b) {
    ldl.divideUpperTransposed(rows, b);
    for (int i = 0; i < n; i++) {
      double factor = 1 / Math.sqrt(pivots[i]);
      for (int at = i * n; at < i * n + n; at++) {
        b[at] *= factor;
      }
    }
    return b;
  }
}
