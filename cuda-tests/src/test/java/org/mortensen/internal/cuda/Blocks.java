package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;

/** Least-squares blocks for tests, and a full check of their triangles. */
final class Blocks {
  private static final int NODES = 12;

  private Blocks() {}

  static Block random(int rows, int spaceColumns, int timeColumns, int sides, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return new Block(
        random.doubles((long) rows * spaceColumns, -1, 1).toArray(),
        spaceColumns,
        random.doubles((long) NODES * timeColumns, -1, 1).toArray(),
        timeColumns,
        random.ints(rows, 0, NODES).toArray(),
        random.doubles((long) rows * sides, -1, 1).toArray(),
        sides);
  }

  static List<Block> small(int count) {
    return IntStream.range(0, count).mapToObj(i -> random(40, 3, 4, 2, i)).toList();
  }

  /** Returns a block that is past the batched call, and whose last panel is narrow. */
  static Block large() {
    return random(3600, 10, 7, 2, 0);
  }

  /** Asserts that each R is upper triangular, and that R'[R C] = A'[A B]. */
  static void assertTriangles(List<Block> blocks, List<double[]> triangles) {
    assertThat(triangles).hasSameSizeAs(blocks);
    for (int b = 0; b < blocks.size(); b++) {
      int columns = blocks.get(b).columns();
      int width = columns + blocks.get(b).sides();
      assertThat(triangles.get(b)).hasSize(columns * width);
      DMatrixRMaj r = new DMatrixRMaj(columns, width, false, triangles.get(b));
      for (int i = 0; i < columns; i++) {
        int zeros = i < blocks.get(b).rows() ? i : width;
        assertThat(Arrays.stream(r.data, i * width, i * width + zeros).allMatch(x -> x == 0))
            .isTrue();
      }
      double[] expected = gram(dense(blocks.get(b)), columns);
      assertThat(Samples.relative(expected, gram(r, columns), 0)).isLessThan(1e-12);
    }
  }

  private static double[] gram(DMatrixRMaj matrix, int columns) {
    double[] all = CommonOps_DDRM.multTransA(matrix, matrix, null).data;
    return Arrays.copyOf(all, columns * matrix.numCols);
  }

  private static DMatrixRMaj dense(Block block) {
    DMatrixRMaj matrix = new DMatrixRMaj(block.rows(), block.columns() + block.sides());
    int times = block.timeColumns();
    for (int i = 0; i < block.rows(); i++) {
      for (int j = 0; j < block.columns(); j++) {
        double space = block.space()[i * block.spaceColumns() + j / times];
        matrix.set(i, j, space * block.time()[block.node()[i] * times + j % times]);
      }
      for (int j = 0; j < block.sides(); j++) {
        matrix.set(i, block.columns() + j, block.right()[i * block.sides() + j]);
      }
    }
    return matrix;
  }
}
