package org.mortensen.internal.simd;

import static org.mortensen.internal.simd.VectorKernels.ROWS;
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

  /** A block of A fills a quarter of a 512 kB second-level cache, and one of B the rest. */
  private static final int HEIGHT = 128;

  private static final int DEPTH = 128;
  private static final int WIDTH = 384;

  private final double[] left = new double[HEIGHT * DEPTH];
  private final double[] right = new double[DEPTH * WIDTH];

  /** Returns whether the copies pay, as measured with AVX2. */
  static boolean pays(int m, int n, int k) {
    return Math.min(m, Math.min(n, k)) >= 32 && Math.max(m, Math.max(n, k)) > DEPTH;
  }

  /** See {@link DenseKernels#multiplyAdd}. C must consist of whole tiles. */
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
        for (int i = 0; i < m; i += HEIGHT) {
          int height = Math.min(HEIGHT, m - i);
          packLeft(height, depth, a, aAt + i * aRow + l * aColumn, aRow, aColumn);
          multiplyBlocks(height, width, depth, alpha, c, cAt + i * cRow + j, cRow);
        }
      }
    }
  }

  private void packLeft(int height, int depth, double[] a, int aAt, int aRow, int aColumn) {
    for (int i = 0, to = 0; i < height; i += ROWS) {
      for (int l = 0, from = aAt + i * aRow; l < depth; l++, from += aColumn, to += ROWS) {
        left[to] = a[from];
        left[to + 1] = a[from + aRow];
        left[to + 2] = a[from + 2 * aRow];
        left[to + 3] = a[from + 3 * aRow];
      }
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

  private void multiplyBlocks(
      int height, int width, int depth, double alpha, double[] c, int cAt, int cRow) {
    for (int j = 0; j < width; j += COLUMNS) {
      for (int i = 0; i < height; i += ROWS) {
        tile(depth, alpha, left, i * depth, right, j * depth, c, cAt + i * cRow + j, cRow);
      }
    }
  }

  /** The same sums as in {@link VectorKernels}, whose tile has strides that vary. */
  private static void tile(
      int k,
      double alpha,
      double[] a,
      int aAt,
      double[] b,
      int bAt,
      double[] c,
      int cAt,
      int cRow) {
    DoubleVector zero = DoubleVector.zero(S);
    DoubleVector c00 = zero, c01 = zero, c10 = zero, c11 = zero;
    DoubleVector c20 = zero, c21 = zero, c30 = zero, c31 = zero;
    for (int l = 0; l < k; l++) {
      DoubleVector b0 = DoubleVector.fromArray(S, b, bAt + COLUMNS * l);
      DoubleVector b1 = DoubleVector.fromArray(S, b, bAt + COLUMNS * l + W);
      DoubleVector factor = DoubleVector.broadcast(S, a[aAt + ROWS * l]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = DoubleVector.broadcast(S, a[aAt + ROWS * l + 1]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = DoubleVector.broadcast(S, a[aAt + ROWS * l + 2]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = DoubleVector.broadcast(S, a[aAt + ROWS * l + 3]);
      c30 = factor.fma(b0, c30);
      c31 = factor.fma(b1, c31);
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
  }
}
