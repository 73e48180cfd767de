package org.mortensen.internal.support.linear;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.simd.DenseKernels;

/** Products of n by n matrices, stored row by row. Results must not overlap the arguments. */
public final class Dense {
  /** Below this size, vector instructions do not repay their warm-up. */
  private static final int SMALL = 12;

  /** The rows of a triangle that are treated as full: a cache line's worth. */
  private static final int STRIP = 8;

  /** The most columns that are eliminated together, which is slower than a product. */
  private static final int WIDEST_PANEL = 32;

  public final int n;
  public final DenseKernels kernels;

  /** The rows of a register tile. */
  static final int TILE = 4;

  /** Up to this size a matrix fits the second-level cache. */
  static final int CACHED = 128;

  /** Beyond it, so many rows share one pass over the other factor. */
  static final int BLOCK = 48;

  private final int panel;

  final @Nullable UnrolledDense unrolled;

  public Dense(int n) {
    this(n, null);
  }

  private Dense(int n, @Nullable UnrolledDense unrolled) {
    this.n = n;
    this.unrolled = unrolled;
    kernels = kernelsFor(n);
    panel = n <= CACHED ? TILE : BLOCK;
  }

  /** Returns the products for a size that is used often enough to repay generating code. */
  public static Dense tuned(int n) {
    return new Dense(n, n <= UnrolledDense.LARGEST ? UnrolledDense.of(n) : null);
  }

  /** Returns the kernels that suit vectors of a length. */
  public static DenseKernels kernelsFor(int length) {
    return length < SMALL ? DenseKernels.plain() : DenseKernels.fastest();
  }

  public static double dot(double[] x, double[] y) {
    return DenseKernels.plain().dot(x.length, x, 0, y, 0);
  }

  /**
   * Returns an entry of a fixed probe vector, so irregular that no symmetry hides a mode from it.
   */
  public static double irregular(int index) {
    return StrictMath.sin(1 + 2.0 * index * index);
  }

  /** Adds alpha A x to y. */
  public void addProduct(double alpha, double[] a, double[] x, double[] y) {
    if (unrolled != null) {
      unrolled.product.run(alpha, a, x, y);
      return;
    }
    kernels.multiplyVector(n, n, alpha, a, 0, n, x, 0, y, 0);
  }

  /** Adds alpha A' x to y. */
  public void addTransposedProduct(double alpha, double[] a, double[] x, double[] y) {
    if (unrolled != null) {
      unrolled.transposedProduct.run(alpha, a, x, y);
      return;
    }
    kernels.multiplyAdd(1, n, n, alpha, x, 0, 0, 1, a, 0, n, y, 0, n);
  }

  /** Adds U x to y, for an upper triangular U. */
  public void addUpperProduct(double[] u, double[] x, double[] y) {
    if (unrolled != null) {
      unrolled.upperProduct.run(1, u, x, y);
      return;
    }
    for (int i = 0; i < n; i += STRIP) {
      kernels.multiplyVector(Math.min(STRIP, n - i), n - i, 1, u, i * n + i, n, x, i, y, i);
    }
  }

  /** Adds U' x to y, for an upper triangular U. */
  public void addUpperTransposedProduct(double[] u, double[] x, double[] y) {
    if (unrolled != null) {
      unrolled.upperTransposedProduct.run(1, u, x, y);
      return;
    }
    for (int i = 0; i < n; i += STRIP) {
      kernels.multiplyAdd(
          1, n - i, Math.min(STRIP, n - i), 1, x, i, 0, 1, u, i * n + i, n, y, i, n);
    }
  }

  /** Sets C to U B, for an upper triangular U. */
  public void upperTimes(double[] u, double[] b, double[] c) {
    if (unrolled != null) {
      unrolled.upperTimes.run(1, u, b, c);
      return;
    }
    Arrays.fill(c, 0);
    for (int i = 0; i < n; i += panel) {
      int rows = Math.min(panel, n - i);
      kernels.multiplyAdd(rows, n, n - i, 1, u, i * n + i, n, 1, b, i * n, n, c, i * n, n);
    }
  }

  /** Sets the upper triangle of C, which holds zeros, to that of A' B for a lower triangular A. */
  void lowerGram(double[] a, double[] b, double[] c) {
    for (int i = 0; i < n; i += panel) {
      int rows = Math.min(panel, n - i);
      kernels.multiplyAdd(
          rows, n - i, n - i, 1, a, i * n + i, 1, n, b, i * n + i, n, c, i * n + i, n);
    }
  }

  /** Adds the upper triangle of A' B to C, and perhaps some entries just below it. */
  public void addUpperGram(double[] a, double[] b, double[] c) {
    if (unrolled != null) {
      unrolled.upperGram.run(1, a, b, c);
      return;
    }
    for (int i = 0; i < n; i += panel) {
      int rows = Math.min(panel, n - i);
      kernels.multiplyAdd(rows, n - i, n, 1, a, i, 1, n, b, i, n, c, i * n + i, n);
    }
  }

  /**
   * Sets the lower triangle of C to that of U S U', for an upper triangular U and a symmetric S.
   * The two workspaces are overwritten.
   */
  public void lowerCongruence(double[] u, double[] s, double[] c, double[] work, double[] more) {
    if (unrolled != null) {
      unrolled.lowerCongruence.run(1, u, s, c);
      return;
    }
    upperTimes(u, s, work);
    transpose(work, more);
    Arrays.fill(c, 0);
    for (int i = 0; i < n; i += panel) {
      int rows = Math.min(panel, n - i);
      kernels.multiplyAdd(
          rows, i + rows, n - i, 1, u, i * n + i, n, 1, more, i * n, n, c, i * n, n);
    }
  }

  public void transpose(double[] a, double[] into) {
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        into[i * n + j] = a[j * n + i];
      }
    }
  }

  /** Replaces a matrix by the mean of it and its transpose. */
  public void symmetrise(double[] a) {
    for (int i = 1; i < n; i++) {
      for (int j = 0; j < i; j++) {
        double mean = 0.5 * (a[i * n + j] + a[j * n + i]);
        a[i * n + j] = mean;
        a[j * n + i] = mean;
      }
    }
  }

  /** Copies the upper triangle into the lower. */
  public void mirrorUpper(double[] a) {
    for (int i = 1; i < n; i++) {
      for (int j = 0; j < i; j++) {
        a[i * n + j] = a[j * n + i];
      }
    }
  }

  public double[] identity() {
    double[] identity = new double[n * n];
    for (int i = 0; i < n; i++) {
      identity[i * n + i] = 1;
    }
    return identity;
  }

  /**
   * Replaces a matrix by its inverse, by Gauss-Jordan elimination with row exchanges, a panel of
   * columns at a time. A singular matrix gives entries that are not finite.
   *
   * @param work n by n numbers, which are overwritten
   */
  public void invert(double[] a, double[] work) {
    if (n <= 2) {
      invertByCofactors(a);
      return;
    }
    int[] exchanged = new int[n];

    int width = Math.min(2 * panel, WIDEST_PANEL);
    for (int first = 0; first < n; first += width) {
      int end = Math.min(n, first + width);
      eliminatePanel(a, first, end, exchanged, work);
      if (end - first < n) {
        applyPanel(a, first, end, work);
      }
    }
    for (int k = n - 1; k >= 0; k--) {
      for (int i = 0; exchanged[k] != k && i < n; i++) {
        double kept = a[i * n + k];
        a[i * n + k] = a[i * n + exchanged[k]];
        a[i * n + exchanged[k]] = kept;
      }
    }
  }

  private void invertByCofactors(double[] a) {
    if (n == 1) {
      a[0] = 1 / a[0];
    } else if (n == 2) {
      double inverse = 1 / (a[0] * a[3] - a[1] * a[2]);
      double first = a[0];
      a[0] = a[3] * inverse;
      a[1] *= -inverse;
      a[2] *= -inverse;
      a[3] = first * inverse;
    }
  }

  /** Eliminates within some columns, on a transposed copy. */
  private void eliminatePanel(double[] a, int first, int end, int[] exchanged, double[] t) {
    int count = end - first;
    for (int c = 0; c < count; c++) {
      for (int i = 0; i < n; i++) {
        t[c * n + i] = a[i * n + first + c];
      }
    }

    for (int c = 0; c < count; c++) {
      int k = first + c;
      int best = k;
      for (int i = k + 1; i < n; i++) {
        best = Math.abs(t[c * n + i]) > Math.abs(t[c * n + best]) ? i : best;
      }
      exchanged[k] = best;
      if (best != k) {
        exchange(a, k * n, best * n, 1, n);
        exchange(t, k, best, n, count);
      }
      double inverse = 1 / t[c * n + k];

      for (int i = 0; i < n; i++) {
        t[c * n + i] *= -inverse;
      }
      for (int other = 0; other < count; other++) {
        double factor = t[other * n + k];
        if (other != c && factor != 0) {
          kernels.axpy(n, factor, t, c * n, t, other * n);
          t[other * n + k] = factor * inverse;
        }
      }
      t[c * n + k] = inverse;
    }
    for (int c = 0; c < count; c++) {
      for (int i = 0; i < n; i++) {
        a[i * n + first + c] = t[c * n + i];
      }
    }
  }

  /** Does to the other columns what was done within a panel. */
  private void applyPanel(double[] a, int first, int end, double[] rows) {
    int count = end - first;
    System.arraycopy(a, first * n, rows, 0, count * n);
    for (int i = first; i < end; i++) {
      Arrays.fill(a, i * n, i * n + first, 0);
      Arrays.fill(a, i * n + end, i * n + n, 0);
    }
    kernels.multiplyAdd(n, first, count, 1, a, first, n, 1, rows, 0, n, a, 0, n);
    kernels.multiplyAdd(n, n - end, count, 1, a, first, n, 1, rows, end, n, a, end, n);
  }

  private static void exchange(double[] a, int one, int other, int stride, int count) {
    for (int k = 0; k < count; k++) {
      double kept = a[one + k * stride];
      a[one + k * stride] = a[other + k * stride];
      a[other + k * stride] = kept;
    }
  }
}
