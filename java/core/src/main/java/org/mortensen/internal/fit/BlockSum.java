package org.mortensen.internal.fit;

import java.util.function.IntToDoubleFunction;
import java.util.function.ObjIntConsumer;
import org.mortensen.internal.support.execution.Execution;

/**
 * Sums what many blocks add to one matrix, on all threads. The blocks are cut into parts by their
 * cost alone, and each part has a sum of its own, so the bits do not depend on the threads.
 */
final class BlockSum {
  private static final int MOST_PARTS = 16;

  /** The multiplications that repay starting a thread. */
  private static final double LEAST_WORK = 4e6;

  /** A part does this many multiplications for each entry of its sum, which must be added up. */
  private static final double WORK_AN_ENTRY = 100;

  private final int rows;
  private final int columns;
  private final int[] cuts;
  private final Execution execution;

  /** Takes the multiplications of each block, and the shape of the sum. */
  BlockSum(int blocks, IntToDoubleFunction cost, int rows, int columns, Execution execution) {
    this.rows = rows;
    this.columns = columns;
    this.execution = execution;
    double total = 0;
    for (int block = 0; block < blocks; block++) {
      total += cost.applyAsDouble(block);
    }
    double least = Math.max(LEAST_WORK, WORK_AN_ENTRY * rows * columns);
    int parts = Integer.highestOneBit((int) Math.max(1, Math.min(MOST_PARTS, total / least)));
    cuts = new int[parts + 1];
    double done = 0;
    for (int part = 1, block = 0; part < parts; part++) {
      while (block < blocks && done < total * part / parts) {
        done += cost.applyAsDouble(block++);
      }
      cuts[part] = block;
    }
    cuts[parts] = blocks;
  }

  /** Returns the sum of what {@code add} adds to a matrix for each block. */
  Matrix of(ObjIntConsumer<Matrix> add) {
    Matrix[] sums = new Matrix[cuts.length - 1];
    execution.forEach(
        sums.length,
        part -> {
          sums[part] = new Matrix(rows, columns);
          for (int block = cuts[part]; block < cuts[part + 1]; block++) {
            add.accept(sums[part], block);
          }
        });
    for (int part = 1; part < sums.length; part++) {
      sums[0].add(1, sums[part]);
    }
    return sums[0];
  }
}
