package org.mortensen.internal.support.linear;

import java.util.Arrays;
import org.mortensen.internal.simd.DenseKernels;

/**
 * The LU factors of a sparse matrix of small square blocks. Nothing pivots, so the matrix must be
 * one whose diagonal can be trusted, as that of an implicit step is. Solves may run in parallel.
 */
public final class BlockLu {
  private final Elimination pattern;
  private final int size;
  private final int area;
  private final DenseKernels kernels;

  /** The inverse pivots, the rows of U divided by them, and the columns of L times them. */
  private final double[] blocks;

  /** Which blocks of L are diagonal, as those are that elimination does not fill. */
  private final boolean[] thin;

  /**
   * For each block of L and U, the first and the count of the rows that hold more than zeros, and
   * the end of such columns. A parameter's blocks are half empty.
   */
  private final byte[] extents;

  /** Starts a matrix of zeros, in blocks of a size. */
  public BlockLu(Elimination pattern, int size, DenseKernels kernels) {
    this.pattern = pattern;
    this.size = size;
    this.kernels = kernels;
    area = size * size;
    blocks = new double[pattern.entries * area];
    thin = new boolean[pattern.entries];
    extents = new byte[3 * pattern.entries];
  }

  /** Adds to one number of the block that {@link Elimination#entry} names, before factoring. */
  public void add(int entry, int row, int column, double value) {
    blocks[entry * area + row * size + column] += value;
  }

  public void factor() {
    double[] copy = new double[area];
    for (int pivot : pattern.order) {
      int[] later = pattern.later[pivot];
      int diagonal = pattern.start[pivot] * area;
      invert(diagonal);
      measure(pattern.start[pivot]);
      for (int i = 0; i < later.length; i++) {
        int below = pattern.start[pivot] + 1 + later.length + i;
        thin[below] = isDiagonal(below * area);
        measure(below);
      }
      for (int j = 0; j < later.length; j++) {
        int right = diagonal + (1 + j) * area;
        applyInverse(diagonal, blocks, right, size, copy);
        measure(right / area);
        for (int i = 0; i < later.length; i++) {
          int below = diagonal + (1 + later.length + i) * area;
          subtract(below, blocks, right, pattern.entry(later[i], later[j]) * area, size);
        }
      }
    }
  }

  /** Overwrites right sides with solutions. They are columns, stored row by row. */
  public void solve(double[] x, int columns) {
    int stride = size * columns;
    double[] copy = new double[stride];
    for (int pivot : pattern.order) {
      int[] later = pattern.later[pivot];
      int diagonal = pattern.start[pivot] * area;
      if (isZero(x, pivot * stride, stride)) {
        continue;
      }
      applyInverse(diagonal, x, pivot * stride, columns, copy);
      for (int i = 0; i < later.length; i++) {
        int below = diagonal + (1 + later.length + i) * area;
        subtract(below, x, pivot * stride, later[i] * stride, columns);
      }
    }
    for (int k = pattern.order.length - 1; k >= 0; k--) {
      int pivot = pattern.order[k];
      int[] later = pattern.later[pivot];
      for (int j = 0; j < later.length; j++) {
        int right = (pattern.start[pivot] + 1 + j) * area;
        subtract(right, x, later[j] * stride, pivot * stride, columns);
      }
    }
  }

  private static boolean isZero(double[] x, int from, int count) {
    for (int k = from; k < from + count; k++) {
      if (x[k] != 0) {
        return false;
      }
    }
    return true;
  }

  private void applyInverse(int block, double[] x, int at, int columns, double[] copy) {
    System.arraycopy(x, at, copy, 0, size * columns);
    Arrays.fill(x, at, at + size * columns, 0);
    multiply(1, block, copy, 0, x, at, columns);
  }

  private void subtract(int block, double[] x, int from, int to, int columns) {
    if (!thin[block / area]) {
      multiply(-1, block, x, from, x, to, columns);
      return;
    }
    for (int i = 0; i < size; i++) {
      double factor = -blocks[block + i * (size + 1)];
      if (columns == 1) {
        x[to + i] += factor * x[from + i];
      } else {
        kernels.axpy(columns, factor, x, from + i * columns, x, to + i * columns);
      }
    }
  }

  private boolean isDiagonal(int block) {
    for (int i = 0; i + 1 < size; i++) {
      if (!isZero(blocks, block + i * (size + 1) + 1, size)) {
        return false;
      }
    }
    return true;
  }

  private void measure(int entry) {
    int at = entry * area;
    int top = 0;
    int bottom = size;
    int right = size;
    while (top < size && isZero(blocks, at + top * size, size)) {
      top++;
    }
    while (bottom > top && isZero(blocks, at + (bottom - 1) * size, size)) {
      bottom--;
    }
    while (right > 0 && isZeroColumn(at + right - 1)) {
      right--;
    }
    extents[3 * entry] = (byte) top;
    extents[3 * entry + 1] = (byte) (bottom - top);
    extents[3 * entry + 2] = (byte) right;
  }

  private boolean isZeroColumn(int first) {
    for (int at = first; at < first + area; at += size) {
      if (blocks[at] != 0) {
        return false;
      }
    }
    return true;
  }

  private void multiply(
      double sign, int block, double[] x, int from, double[] y, int to, int columns) {
    int entry = 3 * (block / area);
    int top = extents[entry];
    int rows = extents[entry + 1];
    int depth = extents[entry + 2];
    int at = block + top * size;
    if (columns > 1) {
      kernels.multiplyAdd(
          rows,
          columns,
          depth,
          sign,
          blocks,
          at,
          size,
          1,
          x,
          from,
          columns,
          y,
          to + top * columns,
          columns);
    } else {
      kernels.multiplyVector(rows, depth, sign, blocks, at, size, x, from, y, to + top);
    }
  }

  private void invert(int at) {
    for (int k = 0; k < size; k++) {
      int row = at + k * size;
      double inverse = 1 / blocks[row + k];
      blocks[row + k] = 1;
      for (int j = 0; j < size; j++) {
        blocks[row + j] *= inverse;
      }
      for (int other = at; other < at + area; other += size) {
        double factor = blocks[other + k];
        if (other != row && factor != 0) {
          blocks[other + k] = 0;
          for (int j = 0; j < size; j++) {
            blocks[other + j] -= factor * blocks[row + j];
          }
        }
      }
    }
  }
}
