package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;

/**
 * QR on the CPU, with the blocks shared out among the threads, or the columns if the blocks are
 * few.
 *
 * <p>The rows of one node have the same time factor, so a rotation of their space factors alone
 * reduces them to a triangle. Taking row s of every node's triangle before any row s + 1 then gives
 * a staircase, whose zeros the factorisation skips. Large blocks go to a native LAPACK if there is
 * one.
 */
public final class LapackLeastSquares implements LeastSquares {
  /** The multiplications from which native code repays its loading and its work on the zeros. */
  private static final double NATIVE_WORK = 2e9;

  private static final int MOST_TASKS = 32;

  private final Execution execution;

  public LapackLeastSquares(Execution execution) {
    this.execution = execution;
  }

  @Override
  public List<double[]> triangularise(List<Block> blocks) {
    double[][] results = new double[blocks.size()][];
    double work =
        blocks.stream()
            .mapToDouble(b -> 2.0 * b.rows() * b.spaceColumns() * (b.spaceColumns() + b.sides()))
            .sum();
    Execution spare =
        new Execution(Math.max(1, execution.threads() / Math.max(1, blocks.size())), Progress.NONE);
    int share = (results.length + MOST_TASKS - 1) / MOST_TASKS;
    execution.forEach(
        Math.min(results.length, MOST_TASKS),
        task -> {
          for (int i = task * share; i < Math.min(results.length, (task + 1) * share); i++) {
            results[i] = triangularise(blocks.get(i), blocks.size() > 1 ? work : 0, spare);
          }
        });
    return Arrays.asList(results);
  }

  private static double[] triangularise(Block block, double batchWork, Execution spare) {
    int[] reach = new int[block.spaceColumns()];
    Matrix matrix = block.timeColumns() == 1 ? scaled(block, reach) : staircase(block, reach);
    int columns = block.columns();
    if ((double) matrix.data.length * columns > NATIVE_WORK && Lapack.isNative()) {
      return natively(matrix, columns);
    }
    Householder.reduce(
        matrix, columns, column -> reach[column / block.timeColumns()], batchWork, spare);
    return matrix.rowRange(0, columns).transposed().data;
  }

  /** Reflections past the last column of A change only the rows that are dropped. */
  static double[] natively(Matrix matrix, int columns) {
    Matrix factored = matrix.transposed();
    Lapack.installed().qr(factored);
    double[] result = new double[columns * matrix.columns];
    for (int j = 0; j < matrix.columns; j++) {
      int length = Math.min(j + 1, Math.min(columns, matrix.rows));
      System.arraycopy(factored.data, j * matrix.rows, result, j * columns, length);
    }
    return result;
  }

  private static Matrix scaled(Block block, int[] reach) {
    Arrays.fill(reach, block.rows());
    Matrix matrix = new Matrix(block.rows(), block.columns() + block.sides());
    for (int row = 0; row < block.rows(); row++) {
      copyRow(block, row, matrix, row);
      for (int s = 0; s < block.spaceColumns(); s++) {
        matrix.set(row, s, matrix.get(row, s) * block.time()[block.node()[row]]);
      }
    }
    return matrix;
  }

  private static Matrix staircase(Block block, int[] reach) {
    int space = block.spaceColumns();
    int time = block.timeColumns();
    int[][] rowsOfNode = Groups.of(block.node(), block.time().length / time);
    int[] next = new int[space];
    int height = 0;
    for (int s = 0; s < space; s++) {
      next[s] = height;
      for (int[] rows : rowsOfNode) {
        height += rows.length > s ? 1 : 0;
      }
      reach[s] = height;
    }
    Matrix matrix = new Matrix(height, block.columns() + block.sides());
    for (int node = 0; node < rowsOfNode.length; node++) {
      Matrix triangle = compressed(block, rowsOfNode[node]);
      for (int i = 0; i < Math.min(space, triangle.rows); i++) {
        int row = next[i]++;
        for (int s = i; s < space; s++) {
          for (int k = 0; k < time; k++) {
            matrix.set(row, s * time + k, triangle.get(i, s) * block.time()[node * time + k]);
          }
        }
        for (int side = 0; side < block.sides(); side++) {
          matrix.set(row, space * time + side, triangle.get(i, space + side));
        }
      }
    }
    return matrix;
  }

  private static Matrix compressed(Block block, int[] rows) {
    Matrix matrix = new Matrix(rows.length, block.spaceColumns() + block.sides());
    for (int i = 0; i < rows.length; i++) {
      copyRow(block, rows[i], matrix, i);
    }
    Householder.reduce(matrix, block.spaceColumns(), column -> rows.length);
    return matrix;
  }

  private static void copyRow(Block block, int row, Matrix target, int targetRow) {
    int space = block.spaceColumns();
    int at = targetRow * target.columns;
    System.arraycopy(block.space(), row * space, target.data, at, space);
    System.arraycopy(block.right(), row * block.sides(), target.data, at + space, block.sides());
  }
}
