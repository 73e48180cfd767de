package org.mortensen.internal.solver.bdf4;

/** The factorisation of a symmetric positive definite matrix, in a reused workspace. */
final class Cholesky {
  private final Structure s;
  private final double[] lower;

  Cholesky(Structure s) {
    this.s = s;
    lower = new double[s.n * s.n];
  }

  /** Returns false if the matrix is not positive definite. */
  boolean factor(double[] matrix) {
    int n = s.n;
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        double rest = matrix[i * n + j] - s.kernels.dot(j, lower, i * n, lower, j * n);
        if (j == i && !(rest > 0)) {
          return false;
        }
        lower[i * n + j] = j == i ? Math.sqrt(rest) : rest / lower[j * n + j];
      }
    }
    return true;
  }

  /** Overwrites a right side with the solution. */
  void solve(double[] x) {
    int n = s.n;
    for (int i = 0; i < n; i++) {
      x[i] = (x[i] - s.kernels.dot(i, lower, i * n, x, 0)) / lower[i * n + i];
    }
    for (int i = n - 1; i >= 0; i--) {
      x[i] /= lower[i * n + i];
      s.kernels.axpy(i, -x[i], lower, i * n, x, 0);
    }
  }
}
