package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;

/**
 * Blocked Householder QR without pivoting. The reflections I - tau v v' of a panel of columns
 * multiply to I - V T V', where the inverse of T is the upper half of V'V with 1 / tau on its
 * diagonal, so two matrix products apply them all to the rest of the matrix.
 */
final class Householder {
  private static final int PANEL = 24;

  /** The columns after a panel are reflected in strips this wide, which threads share out. */
  private static final int STRIP = 256;

  /** The multiplications of one panel's products that repay starting threads. */
  private static final double THREAD_WORK = 1e7;

  private static final Execution ONE_THREAD = new Execution(1, Progress.NONE);

  private Householder() {}

  /**
   * Overwrites [A B] with Q'[A B], where A is the first {@code columns} columns.
   *
   * @param reach for a column of A, the row from which it and all earlier columns are zero
   */
  static void reduce(Matrix matrix, int columns, IntUnaryOperator reach) {
    reduce(matrix, columns, reach, 0, ONE_THREAD);
  }

  /**
   * Does the same on the threads of an execution.
   *
   * @param otherWork the multiplications of like matrices, which share the kernels' warm-up
   */
  static void reduce(
      Matrix matrix, int columns, IntUnaryOperator reach, double otherWork, Execution execution) {
    int last = Math.min(columns, matrix.rows);
    double work = otherWork;
    for (int j = 0; j < last; j++) {
      work += 2.0 * Math.max(0, reach.applyAsInt(j) - j) * (matrix.columns - j);
    }
    DenseKernels kernels = Matrix.kernels(work);
    for (int from = 0; from < last; from += PANEL) {
      int width = Math.min(PANEL, last - from);
      int height = Math.max(width, reach.applyAsInt(from + width - 1) - from);
      Matrix reflectors = new Matrix(width, height);
      for (int i = 0; i < height; i++) {
        for (int j = 0; j < width; j++) {
          reflectors.set(j, i, matrix.get(from + i, from + j));
        }
        int at = (from + i) * matrix.columns + from;
        Arrays.fill(matrix.data, at, at + width, 0);
      }
      UpperTriangle inverseT = new UpperTriangle(factorPanel(kernels, reflectors, matrix, from));
      int corner = from;
      int rest = matrix.columns - from - width;
      Execution threads = 2.0 * height * width * rest < THREAD_WORK ? ONE_THREAD : execution;
      threads.forEach(
          (rest + STRIP - 1) / STRIP,
          strip -> reflectStrip(kernels, reflectors, inverseT, matrix, corner, strip * STRIP));
    }
  }

  /** Turns the rows of {@code panel} into the vectors v, and writes their triangle of R. */
  private static Matrix factorPanel(DenseKernels kernels, Matrix panel, Matrix matrix, int corner) {
    int height = panel.columns;
    double[] v = panel.data;
    Matrix inverseT = Matrix.identity(panel.rows);
    for (int j = 0; j < panel.rows; j++) {
      int head = j * height + j;
      int length = height - j;
      for (int i = 0; i < j; i++) {
        matrix.set(corner + i, corner + j, panel.get(j, i));
        panel.set(j, i, 0);
      }
      double beta = -Math.copySign(Matrix.norm(v, head, head + length), v[head]);
      if (beta == 0) {
        continue;
      }
      matrix.set(corner + j, corner + j, beta);
      double pivot = v[head] - beta;
      double tau = -pivot / beta;
      v[head] = 1;
      for (int i = head + 1; i < head + length; i++) {
        v[i] /= pivot;
      }
      inverseT.set(j, j, 1 / tau);
      for (int other = 0; other < panel.rows; other++) {
        int at = other * height + j;
        if (other < j) {
          inverseT.set(other, j, kernels.dot(length, v, head, v, at));
        } else if (other > j) {
          kernels.axpy(length, -tau * kernels.dot(length, v, head, v, at), v, head, v, at);
        }
      }
    }
    return inverseT;
  }

  /** Reflects a strip that starts so many columns after the panel. */
  private static void reflectStrip(
      DenseKernels kernels,
      Matrix panel,
      UpperTriangle inverseT,
      Matrix matrix,
      int corner,
      int offset) {
    int width = panel.rows;
    int height = panel.columns;
    int stride = matrix.columns;
    int rest = Math.min(STRIP, stride - corner - width - offset);
    int at = corner * stride + corner + width + offset;
    Matrix shares = new Matrix(width, rest);
    kernels.multiplyAdd(
        width,
        rest,
        height,
        1,
        panel.data,
        0,
        height,
        1,
        matrix.data,
        at,
        stride,
        shares.data,
        0,
        rest);
    double[] solved = inverseT.solveTransposed(shares).data;
    // A few rows at a time: the kernel walks down the columns of what it writes.
    for (int row = 0; row < height; row += PANEL) {
      int count = Math.min(PANEL, height - row);
      kernels.multiplyAdd(
          count,
          rest,
          width,
          -1,
          panel.data,
          row,
          1,
          height,
          solved,
          0,
          rest,
          matrix.data,
          at + row * stride,
          stride);
    }
  }
}
