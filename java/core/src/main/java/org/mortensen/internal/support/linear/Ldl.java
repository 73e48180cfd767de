package org.mortensen.internal.support.linear;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.simd.DenseKernels;

/**
 * Cholesky's factorisation without square roots, A = R' D R with a unit triangular R. It does not
 * pivot, so units change nothing, and the signs of D are the inertia of A. A zero pivot leaves its
 * row of R a unit vector.
 */
public final class Ldl {
  private static final int TILE = Dense.TILE;

  /** An inverse is triangular, so it is found in strips of columns: this wide, or a block wide. */
  private static final int STRIP = 16;

  private final Dense dense;
  private final int n;

  /** The rows that take their part of all earlier blocks in one product, and then go by tiles. */
  private final int block;

  private final DenseKernels kernels;
  private final @Nullable UnrolledDense unrolled;

  public Ldl(Dense dense) {
    this.dense = dense;
    n = dense.n;
    block = n <= Dense.CACHED ? Dense.CACHED : Dense.BLOCK;
    kernels = dense.kernels;
    unrolled = dense.unrolled;
  }

  /** Finds an upper R from the upper triangle of A, which is overwritten. R must hold zeros. */
  public void factorUpper(double[] a, double[] r, double[] d) {
    if (unrolled != null) {
      unrolled.factorUpper.run(1, a, r, d);
      return;
    }
    for (int first = 0; first < n; first += TILE) {
      int rows = Math.min(TILE, n - first);
      int width = n - first;
      subtractEarlier(r, a, 0, first, first, width);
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
    for (int first = lastTile(); first >= 0; first -= TILE) {
      int end = Math.min(n, first + TILE);
      subtractLater(r, 1, n, a, first, 0, end);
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
    for (int first = lastTile(); first >= 0; first -= TILE) {
      int end = Math.min(n, first + TILE);
      subtractLater(lower, 1, n, u, first, end, n - end);
      for (int i = end - 2; i >= first; i--) {
        for (int k = i + 1; k < end; k++) {
          kernels.axpy(n - first, -lower[k * n + i], u, k * n + first, u, i * n + first);
        }
      }
    }
  }

  /** Overwrites B with the solution of R X = B, for a unit upper R. */
  public void divideUpperByRows(double[] r, double[] b) {
    for (int first = lastTile(); first >= 0; first -= TILE) {
      int end = Math.min(n, first + TILE);
      subtractLater(r, n, 1, b, first, 0, n);
      for (int i = end - 2; i >= first; i--) {
        kernels.multiplyAdd(
            1, n, end - 1 - i, -1, r, i * n + i + 1, 0, 1, b, (i + 1) * n, n, b, i * n, n);
      }
    }
  }

  /** Overwrites B with the solution of R' X = B, for a unit upper R. */
  public void divideUpperTransposed(double[] r, double[] b) {
    divideUpperTransposed(r, b, 0, n);
  }

  /** Does that to so many columns from one on, in which B is 0 above the row of that number. */
  private void divideUpperTransposed(double[] r, double[] b, int from, int width) {
    for (int first = from; first < n; first += TILE) {
      subtractEarlier(r, b, from, first, from, width);
      for (int i = first + 1; i < Math.min(n, first + TILE); i++) {
        kernels.multiplyAdd(
            1,
            width,
            i - first,
            -1,
            r,
            first * n + i,
            0,
            n,
            b,
            first * n + from,
            n,
            b,
            i * n + from,
            n);
      }
    }
  }

  /** Returns the inverse of R', for a unit upper R. */
  public double[] inverseTransposed(double[] r) {
    double[] inverse = dense.identity();
    int strip = n <= Dense.CACHED ? STRIP : block;
    for (int from = 0; from < n; from += strip) {
      divideUpperTransposed(r, inverse, from, Math.min(strip, n - from));
    }
    return inverse;
  }

  /**
   * Subtracts from a tile's rows of B, in some columns, its rows from the top one down to them,
   * weighted by the tile's columns of R. A block's first tile does the earlier blocks for them all.
   */
  private void subtractEarlier(double[] r, double[] b, int top, int tile, int column, int width) {
    int start = tile - (tile - top) % block;
    int from = start == tile ? top : start;
    int rows = Math.min(start == tile ? block : TILE, n - tile);
    if (from < tile) {
      kernels.multiplyAdd(
          rows,
          width,
          tile - from,
          -1,
          r,
          from * n + tile,
          1,
          n,
          b,
          from * n + column,
          n,
          b,
          tile * n + column,
          n);
    }
  }

  /** The same for the rows below the tile, whose weights lie in R at two strides. */
  private void subtractLater(
      double[] r, int row, int later, double[] b, int tile, int column, int width) {
    int end = Math.min(n, tile + TILE);
    int start = tile - tile % block;
    int blockEnd = Math.min(n, start + block);
    int first = end == blockEnd ? start : tile;
    int to = end == blockEnd ? n : blockEnd;
    if (end < to) {
      kernels.multiplyAdd(
          end - first,
          width,
          to - end,
          -1,
          r,
          first * row + end * later,
          row,
          later,
          b,
          end * n + column,
          n,
          b,
          first * n + column,
          n);
    }
  }

  private int lastTile() {
    return (n - 1) / TILE * TILE;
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
    double[] root = inverseTransposed(r);
    double[] scaled = new double[n * n];
    for (int i = 0; i < n; i++) {
      kernels.axpy(i + 1, 1 / d[i], root, i * n, scaled, i * n);
    }
    double[] inverse = new double[n * n];
    dense.lowerGram(root, scaled, inverse);
    dense.mirrorUpper(inverse);
    return inverse;
  }
}
