package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.support.execution.Execution;

/**
 * A least-squares problem A X = B whose rows come in dense blocks over a few columns each. The back
 * end's QR replaces each tall block by its triangle, which keeps A'A and A'B whatever the rank, so
 * that an iteration costs the same however many samples there are.
 */
final class BlockRows {
  /** The entries that one call of the back end holds, unless a single block has more. */
  private static final long BATCH_ENTRIES = 1 << 22;

  /** A few iterations are certain, and they share the warm-up of the vector kernels. */
  private static final int LEAST_PRODUCTS = 50;

  private static final double[] NO_TIME = {1};

  private final int[][] columns;
  private final Matrix[] transposed;
  private final Matrix[] right;
  private final DenseKernels kernels;
  private final BlockSum sum;

  BlockRows(
      DerivativeBlocks blocks,
      Remainder remainder,
      int terms,
      LeastSquares leastSquares,
      Execution execution) {
    int points = remainder.points.length;
    int sides = remainder.sides;
    columns = new int[blocks.count()][];
    Arrays.setAll(columns, blocks::columns);
    transposed = new Matrix[blocks.count()];
    right = new Matrix[blocks.count()];
    Arrays.setAll(right, block -> new Matrix(points, sides, remainder.data[block]));
    for (int from = 0, to = 0; from < columns.length; from = to) {
      for (long entries = 0; to < columns.length && entries < BATCH_ENTRIES; to++) {
        entries += (long) points * (columns[to].length + sides);
      }
      int first = from;
      execution.forEach(to - from, k -> transposed[first + k] = blocks.transposed(first + k));
      compress(from, to, leastSquares);
    }
    kernels = Matrix.kernels(LEAST_PRODUCTS * blocks.entries() * sides);
    sum =
        new BlockSum(
            columns.length, b -> 2.0 * transposed[b].data.length * sides, terms, sides, execution);
  }

  private void compress(int from, int to, LeastSquares leastSquares) {
    List<Integer> tall = new ArrayList<>();
    List<Block> batch = new ArrayList<>();
    for (int b = from; b < to; b++) {
      Matrix block = transposed[b];
      if (block.rows > 0 && block.rows < block.columns) {
        double[] space = block.transposed().data;
        int[] node = new int[block.columns];
        tall.add(b);
        batch.add(new Block(space, block.rows, NO_TIME, 1, node, right[b].data, right[b].columns));
      }
    }
    List<double[]> triangles = leastSquares.triangularise(batch);
    for (int i = 0; i < tall.size(); i++) {
      int b = tall.get(i);
      int size = columns[b].length;
      Matrix both = new Matrix(size + right[b].columns, size, triangles.get(i));
      transposed[b] = both.rowRange(0, size);
      right[b] = both.rowRange(size, both.rows).transposed();
    }
  }

  int blocks() {
    return columns.length;
  }

  int[] columns(int block) {
    return columns[block];
  }

  /** Returns a block with a row for each of its columns. */
  Matrix transposed(int block) {
    return transposed[block];
  }

  /** Returns A'B. */
  Matrix normalSides() {
    return sum.of((out, b) -> out.addRows(columns[b], transposed[b].times(right[b], kernels)));
  }

  /** Returns A'A X. */
  Matrix normalProduct(Matrix x) {
    return sum.of(
        (out, b) -> {
          Matrix image = transposed[b].transposeTimes(x.gatherRows(columns[b]), kernels);
          out.addRows(columns[b], transposed[b].times(image, kernels));
        });
  }
}
