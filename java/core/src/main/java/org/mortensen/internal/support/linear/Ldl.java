package org.mortensen.internal.support.linear;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.simd.DenseKernels;

/**
 * Cholesky's factorisation without square roots, A = R' D R with a unit triangular R. It does not
 * pivot, so units change nothing, and the signs of D are the inertia of A. A zero pivot leaves its
 * row of R a unit vector.
 */
public final class Ldl {
  private final Dense dense;
  private final int n;
  private final int panel;
  private final DenseKernels kernels;
  private final @Nullable UnrolledDense unrolled;

  public Ldl(Dense dense) {
    this.dense = dense;
    n = dense.n;
    panel = dense.panel;
    kernels = dense.kernels;
    unrolled = dense.unrolled;
  }

  /** Finds an upper R from the upper triangle of A, which is overwritten. R must hold zeros. */
  public void factorUpper(double[] a, double[] r, double[] d) {
    if (unrolled != null) {
      unrolled.factorUpper.run(1, a, r, d);
      return;
    }
    for (int first = 0; first < n; first += panel) {
      int rows = Math.min(panel, n - first);
      int width = n - first;
      kernels.multiplyAdd(
          rows, width, first, -1, r, first, 1, n, a, first, n, a, first * n + first, n);
      for (int i = first; i < first + rows; i++) {
        for (int k = first; k < i; k++) {
          kernels.axpy(width, -r[k * n + i], a, k * n + first, a, i * n + first);
        }
        d[i] = a[i * n + i];
        scaleRow(a, r, i, i + 1, n);
      }
    }
  }

  /**
   * Finds a lower R from the lower triangle of A, which is overwritten. R must hold zeros. Its
   * pivots are those of {@link #pivot}.
   */
  public void factorLower(double[] a, double[] r, double[] d) {
    if (unrolled != null) {
      unrolled.factorLower.run(1, a, r, d);
      return;
    }
    for (int i = 0; i < n; i++) {
      d[i] = a[i * n + i];
    }
    for (int first = (n - 1) / panel * panel; first >= 0; first -= panel) {
      int end = Math.min(n, first + panel);
      kernels.multiplyAdd(
          end - first, end, n - end, -1, r, end * n + first, 1, n, a, end * n, n, a, first * n, n);
      for (int i = end - 1; i >= first; i--) {
        for (int k = i + 1; k < end; k++) {
          kernels.axpy(end, -r[k * n + i], a, k * n, a, i * n);
        }
        d[i] = pivot(a[i * n + i], d[i]);
        a[i * n + i] = d[i];
        scaleRow(a, r, i, 0, i);
      }
    }
  }

  /**
   * Returns what is left of a diagonal entry. If that has cancelled to rounding, it counts as
   * positive, at the size of that rounding. Generated code calls this and {@link #reciprocal}.
   */
  public static double pivot(double reduced, double entry) {
    double rounding = 0x1p-50 * Math.abs(entry) + Double.MIN_NORMAL;
    return Math.abs(reduced) < rounding ? rounding : reduced;
  }

  public static double reciprocal(double pivot) {
    return pivot == 0 ? 0 : 1 / pivot;
  }

  private void scaleRow(double[] a, double[] r, int row, int from, int to) {
    double inverse = reciprocal(a[row * n + row]);
    for (int at = row * n + from; at < row * n + to; at++) {
      r[at] = a[at] * inverse;
    }
    r[row * n + row] = 1;
  }

  /** Overwrites an upper triangular U with the solution X of R' X = U, for a unit lower R. */
  public void divideUpper(double[] lower, double[] u) {
    if (unrolled != null) {
      unrolled.divideUpper.run(1, lower, u, u);
      return;
    }
    for (int first = (n - 1) / panel * panel; first >= 0; first -= panel) {
      int end = Math.min(n, first + panel);
      kernels.multiplyAdd(
          end - first,
          n - end,
          n - end,
          -1,
          lower,
          end * n + first,
          1,
          n,
          u,
          end * n + end,
          n,
          u,
          first * n + end,
          n);
      for (int i = end - 2; i >= first; i--) {
        for (int k = i + 1; k < end; k++) {
          kernels.axpy(n - first, -lower[k * n + i], u, k * n + first, u, i * n + first);
        }
      }
    }
  }

  /** Overwrites B with the solution of R X = B, for a unit upper R. */
  public void divideUpperByRows(double[] r, double[] b) {
    for (int first = (n - 1) / panel * panel; first >= 0; first -= panel) {
      int end = Math.min(n, first + panel);
      kernels.multiplyAdd(
          end - first, n, n - end, -1, r, first * n + end, n, 1, b, end * n, n, b, first * n, n);
      for (int i = end - 2; i >= first; i--) {
        kernels.multiplyAdd(
            1, n, end - 1 - i, -1, r, i * n + i + 1, 0, 1, b, (i + 1) * n, n, b, i * n, n);
      }
    }
  }

  /** Overwrites B with the solution of R' X = B, for a unit upper R. */
  public void divideUpperTransposed(double[] r, double[] b) {
    for (int first = 0; first < n; first += panel) {
      int end = Math.min(n, first + panel);
      kernels.multiplyAdd(end - first, n, first, -1, r, first, 1, n, b, 0, n, b, first * n, n);
      for (int i = first + 1; i < end; i++) {
        kernels.multiplyAdd(
            1, n, i - first, -1, r, first * n + i, 0, n, b, first * n, n, b, i * n, n);
      }
    }
  }

  /** Overwrites x with the solution of R y = x, for a unit upper R. */
  public void solveUpper(double[] r, double[] x) {
    for (int i = n - 2; i >= 0; i--) {
      x[i] -= kernels.dot(n - 1 - i, r, i * n + i + 1, x, i + 1);
    }
  }

  /** Overwrites x with the solution of R' y = x, for a unit upper R. */
  public void solveUpperTransposed(double[] r, double[] x) {
    for (int i = 0; i < n - 1; i++) {
      kernels.axpy(n - 1 - i, -x[i], r, i * n + i + 1, x, i + 1);
    }
  }

  /** Overwrites x with the solution of R y = x, for a unit lower R. */
  public void solveLower(double[] r, double[] x) {
    for (int i = 1; i < n; i++) {
      x[i] -= kernels.dot(i, r, i * n, x, 0);
    }
  }

  /** Overwrites x with the solution of R' y = x, for a unit lower R. */
  public void solveLowerTransposed(double[] r, double[] x) {
    for (int i = n - 1; i > 0; i--) {
      kernels.axpy(i, -x[i], r, i * n, x, 0);
    }
  }

  /** Overwrites x with the solution of R' D R y = x, for a unit upper R. */
  public void solve(double[] r, double[] d, double[] x) {
    solveUpperTransposed(r, x);
    for (int i = 0; i < n; i++) {
      x[i] /= d[i];
    }
    solveUpper(r, x);
  }

  /** Returns the inverse of R' D R, for a unit upper R. */
  public double[] inverse(double[] r, double[] d) {
    double[] root = dense.identity();
    divideUpperTransposed(r, root);
    double[] scaled = new double[n * n];
    for (int at = 0; at < n * n; at++) {
      scaled[at] = root[at] / d[at / n];
    }
    double[] inverse = new double[n * n];
    dense.addUpperGram(root, scaled, inverse);
    dense.mirrorUpper(inverse);
    return inverse;
  }
}
