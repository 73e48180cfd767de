package org.mortensen.internal.cuda;

import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import org.mortensen.internal.cuda.vendor.DeviceException;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;

/**
 * Checks a factorisation by a residual, for the price of reading the block.
 *
 * <p>If Q'[A B] begins with the rows [R C], then A'(A x + B w) = R'(R x + C w) for every x and w,
 * whatever the rank. The left side is the residual of the normal equations, so a triangle that
 * passes for a random (x, w) has the least-squares solutions of the block.
 */
final class TriangleCheck {
  private static final double TOLERANCE = 1e-10;

  private final Block block;
  private final int columns;
  private final double[] row;

  private TriangleCheck(Block block) {
    this.block = block;
    columns = block.columns();
    row = new double[columns + block.sides()];
  }

  /** Throws a {@link DeviceException} unless the triangle belongs to the block. */
  static void verify(Block block, double[] triangle) {
    double error = error(block, triangle);
    if (!(error <= TOLERANCE)) {
      throw new DeviceException(
          String.format(Locale.ROOT, "the residual of the GPU's fit is off by %.1e", error));
    }
  }

  /** Returns the largest difference of the two sides, with all columns scaled to length 1. */
  static double error(Block block, double[] triangle) {
    return new TriangleCheck(block).error(triangle);
  }

  private double error(double[] triangle) {
    double[] length = columnLengths();
    double[] probe = new double[row.length];
    SplittableRandom random = new SplittableRandom(0);
    for (int j = 0; j < row.length; j++) {
      if (!Double.isFinite(length[j])) {
        // Such a block has no right answer, and is not the device's fault.
        return 0;
      }
      length[j] = length[j] == 0 ? 1 : length[j];
      probe[j] = (random.nextBoolean() ? 1 : -1) * random.nextDouble(0.5, 1) / length[j];
    }
    double[] difference = new double[columns];
    for (int i = 0; i < block.rows(); i++) {
      readRow(i);
      addRowTimesResidual(probe, 1, difference);
    }
    for (int i = 0; i < columns; i++) {
      for (int j = 0; j < row.length; j++) {
        row[j] = triangle[j * columns + i];
      }
      addRowTimesResidual(probe, -1, difference);
    }
    double worst = 0;
    for (int j = 0; j < columns; j++) {
      worst = Math.max(worst, Math.abs(difference[j]) / length[j]);
    }
    return worst / Math.sqrt(row.length);
  }

  private double[] columnLengths() {
    double[] length = new double[row.length];
    for (int i = 0; i < block.rows(); i++) {
      readRow(i);
      for (int j = 0; j < row.length; j++) {
        length[j] += row[j] * row[j];
      }
    }
    Arrays.setAll(length, j -> Math.sqrt(length[j]));
    return length;
  }

  private void readRow(int i) {
    int times = block.timeColumns();
    int time = block.node()[i] * times;
    for (int s = 0; s < block.spaceColumns(); s++) {
      double factor = block.space()[i * block.spaceColumns() + s];
      for (int k = 0; k < times; k++) {
        row[s * times + k] = factor * block.time()[time + k];
      }
    }
    System.arraycopy(block.right(), i * block.sides(), row, columns, block.sides());
  }

  private void addRowTimesResidual(double[] probe, int sign, double[] sum) {
    double residual = 0;
    for (int j = 0; j < row.length; j++) {
      residual += row[j] * probe[j];
    }
    for (int j = 0; j < columns; j++) {
      sum[j] += sign * residual * row[j];
    }
  }
}
