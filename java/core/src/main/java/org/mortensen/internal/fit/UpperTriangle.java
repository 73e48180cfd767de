package org.mortensen.internal.fit;

import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.linear.Ldl;

/**
 * An upper triangular matrix U; what lies below its diagonal is never read. Each method works on a
 * panel of rows at a time, which puts nearly all its work into matrix products.
 */
final class UpperTriangle {
  private static final int PANEL = 48;

  private final double[] u;
  private final int size;

  UpperTriangle(Matrix square) {
    u = square.data;
    size = square.rows;
  }

  /** Overwrites a positive definite matrix, of which it reads the upper half, with U'U = it. */
  static UpperTriangle cholesky(Matrix square) {
    int n = square.rows;
    double[] a = square.data;
    double[] pivots = new double[n];
    new Ldl(new Dense(n)).factorUpper(a.clone(), a, pivots);
    for (int i = 0; i < n; i++) {
      divide(a, i * n + i, n - i, 1 / Math.sqrt(pivots[i]));
    }
    return new UpperTriangle(square);
  }

  /** Returns the inverse of U times B. */
  Matrix solve(Matrix b) {
    Matrix x = b.copy();
    DenseKernels kernels = Matrix.kernels((double) size * x.data.length / 2);
    for (int to = size; to > 0; to -= PANEL) {
      int from = Math.max(0, to - PANEL);
      eliminate(kernels, x, from, to, to, size, false);
      for (int i = to - 1; i >= from; i--) {
        eliminate(kernels, x, i, i + 1, i + 1, to, false);
        divide(x.data, i * x.columns, x.columns, u[i * size + i]);
      }
    }
    return x;
  }

  /** Returns the inverse of U' times B. */
  Matrix solveTransposed(Matrix b) {
    Matrix x = b.copy();
    DenseKernels kernels = Matrix.kernels((double) size * x.data.length / 2);
    for (int from = 0; from < size; from += PANEL) {
      int to = Math.min(size, from + PANEL);
      eliminate(kernels, x, from, to, 0, from, true);
      for (int i = from; i < to; i++) {
        eliminate(kernels, x, i, i + 1, from, i, true);
        divide(x.data, i * x.columns, x.columns, u[i * size + i]);
      }
    }
    return x;
  }

  /** Returns whether 1 / |inverse of U|_F, a lower bound of every singular value, exceeds this. */
  boolean singularValuesExceed(double threshold) {
    for (int i = 0; i < size; i++) {
      if (!(Math.abs(u[i * size + i]) > threshold)) {
        return false;
      }
    }
    return size == 1 || solve(Matrix.identity(size)).norm() * threshold < 1;
  }

  /** Takes the share of the unknowns that are solved already out of the rows from..to. */
  private void eliminate(
      DenseKernels kernels,
      Matrix x,
      int from,
      int to,
      int solvedFrom,
      int solvedTo,
      boolean transposed) {
    int rowStep = transposed ? 1 : size;
    int columnStep = transposed ? size : 1;
    int corner = from * rowStep + solvedFrom * columnStep;
    int width = x.columns;
    if (solvedTo > solvedFrom) {
      kernels.multiplyAdd(
          to - from,
          width,
          solvedTo - solvedFrom,
          -1,
          u,
          corner,
          rowStep,
          columnStep,
          x.data,
          solvedFrom * width,
          width,
          x.data,
          from * width,
          width);
    }
  }

  private static void divide(double[] values, int from, int count, double divisor) {
    for (int i = from; i < from + count; i++) {
      values[i] /= divisor;
    }
  }
}
