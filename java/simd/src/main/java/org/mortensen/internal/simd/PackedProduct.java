package org.mortensen.internal.simd;

import static org.mortensen.internal.simd.VectorKernels.S;
import static org.mortensen.internal.simd.VectorKernels.W;

import jdk.incubator.vector.DoubleVector;

/**
 * A product of large matrices, by Goto's method: blocks of both factors are copied into the order
 * in which the tiles read them. That keeps them in the cache, and the fixed strides let the
 * compiler take the bounds checks out of the loop. It is half as fast again at 400 rows, and over
 * twice as fast at 1,000. A workspace: not thread-safe.
 */
final class PackedProduct {
  /** The width of a tile. */
  static final int COLUMNS = 2 * W;

  /** Its height: twelve sums, two vectors of B and one of A leave a single register spare. */
  private static final int ROWS = 6;

  /** A block of B fills half of a 512 kB second-level cache. A strip of A stays in the first. */
  private static final int DEPTH = 128;

  private static final int WIDTH = 256;

  private final double[] left = new double[ROWS * DEPTH];
  private final double[] right = new double[DEPTH * WIDTH];

  /** A copy of the last rows of C, if they are fewer than a tile's. */
  private final double[] rest = new double[ROWS * WIDTH];

  /** Returns whether the copies pay, as measured with AVX2. */
  static boolean pays(int m, int n, int k) {
    return Math.min(m, Math.min(n, k)) >= 32 && Math.max(m, Math.max(n, k)) > DEPTH;
  }

  /** See {@link DenseKernels#multiplyAdd}. The columns of C must fill whole tiles. */
  void multiplyAdd(
      int m,
      int n,
      int k,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow) {
    for (int j = 0; j < n; j += WIDTH) {
      int width = Math.min(WIDTH, n - j);
      for (int l = 0; l < k; l += DEPTH) {
        int depth = Math.min(DEPTH, k - l);
        packRight(depth, width, b, bAt + l * bRow + j, bRow);
        for (int i = 0; i < m; i += ROWS) {
          int height = Math.min(ROWS, m - i);
          int to = cAt + i * cRow + j;
          packLeft(height, depth, a, aAt + i * aRow + l * aColumn, aRow, aColumn);
          if (height == ROWS) {
            multiplyStrip(width, depth, alpha, c, to, cRow);
          } else {
            copyRows(height, width, c, to, cRow, rest, 0, WIDTH);
            multiplyStrip(width, depth, alpha, rest, 0, WIDTH);
            copyRows(height, width, rest, 0, WIDTH, c, to, cRow);
          }
        }
      }
    }
  }

  /** The last row stands in for those beyond the height, whose results are dropped. */
  private void packLeft(int height, int depth, double[] a, int aAt, int aRow, int aColumn) {
    int last = height - 1;
    int second = Math.min(1, last) * aRow;
    int third = Math.min(2, last) * aRow;
    int fourth = Math.min(3, last) * aRow;
    int fifth = Math.min(4, last) * aRow;
    int sixth = Math.min(5, last) * aRow;
    for (int l = 0, from = aAt; l < depth; l++, from += aColumn) {
      left[ROWS * l] = a[from];
      left[ROWS * l + 1] = a[from + second];
      left[ROWS * l + 2] = a[from + third];
      left[ROWS * l + 3] = a[from + fourth];
      left[ROWS * l + 4] = a[from + fifth];
      left[ROWS * l + 5] = a[from + sixth];
    }
  }

  private static void copyRows(
      int height,
      int width,
      double[] from,
      int fromAt,
      int fromRow,
      double[] to,
      int toAt,
      int toRow) {
    for (int i = 0; i < height; i++) {
      System.arraycopy(from, fromAt + i * fromRow, to, toAt + i * toRow, width);
    }
  }

  private void packRight(int depth, int width, double[] b, int bAt, int bRow) {
    for (int l = 0; l < depth; l++) {
      for (int j = 0, from = bAt + l * bRow; j < width; j += COLUMNS) {
        int to = j * depth + l * COLUMNS;
        DoubleVector.fromArray(S, b, from + j).intoArray(right, to);
        DoubleVector.fromArray(S, b, from + j + W).intoArray(right, to + W);
      }
    }
  }

  private void multiplyStrip(int width, int depth, double alpha, double[] c, int cAt, int cRow) {
    for (int j = 0; j < width; j += COLUMNS) {
      tile(depth, alpha, left, right, j * depth, c, cAt + j, cRow);
    }
  }

  /** The same sums as in {@link VectorKernels}, whose tile has strides that vary. */
  private static void tile(
      int k, double alpha, double[] a, double[] b, int bAt, double[] c, int cAt, int cRow) {
    DoubleVector zero = DoubleVector.zero(S);
    DoubleVector c00 = zero, c01 = zero, c10 = zero, c11 = zero;
    DoubleVector c20 = zero, c21 = zero, c30 = zero, c31 = zero;
    DoubleVector c40 = zero, c41 = zero, c50 = zero, c51 = zero;
    for (int l = 0; l < k; l++) {
      DoubleVector b0 = DoubleVector.fromArray(S, b, bAt + COLUMNS * l);
      DoubleVector b1 = DoubleVector.fromArray(S, b, bAt + COLUMNS * l + W);
      DoubleVector factor = DoubleVector.broadcast(S, a[ROWS * l]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = DoubleVector.broadcast(S, a[ROWS * l + 1]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = DoubleVector.broadcast(S, a[ROWS * l + 2]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = DoubleVector.broadcast(S, a[ROWS * l + 3]);
      c30 = factor.fma(b0, c30);
      c31 = factor.fma(b1, c31);
      factor = DoubleVector.broadcast(S, a[ROWS * l + 4]);
      c40 = factor.fma(b0, c40);
      c41 = factor.fma(b1, c41);
      factor = DoubleVector.broadcast(S, a[ROWS * l + 5]);
      c50 = factor.fma(b0, c50);
      c51 = factor.fma(b1, c51);
    }
    DoubleVector scale = DoubleVector.broadcast(S, alpha);
    int to = cAt;
    c00.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c01.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
    to += cRow;
    c10.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c11.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
    to += cRow;
    c20.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c21.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
    to += cRow;
    c30.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c31.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
    to += cRow;
    c40.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c41.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
    to += cRow;
    c50.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c51.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
  }
}
