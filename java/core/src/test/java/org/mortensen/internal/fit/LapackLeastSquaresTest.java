package org.mortensen.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mortensen.internal.fit.SyntheticValue.distance;

import java.util.List;
import java.util.Random;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;

class LapackLeastSquaresTest {
  private static final int NODES = 5;

  @Property(seed = "11", tries = 60, edgeCases = EdgeCasesMode.NONE)
  void theTriangleKeepsTheNormalEquations(
      @ForAll @IntRange(min = 1, max = 150) int rows,
      @ForAll @IntRange(min = 1, max = 30) int space,
      @ForAll @IntRange(min = 1, max = 4) int time,
      @ForAll @IntRange(min = 1, max = 3) int sides) {
    Random random = new Random(rows);
    Block block =
        new Block(
            random.doubles((long) rows * space, -1, 1).map(x -> x < -0.5 ? 0 : x).toArray(),
            space,
            random.doubles((long) NODES * time, -1, 1).toArray(),
            time,
            random.ints(rows, 0, NODES).toArray(),
            random.doubles((long) rows * sides, -1, 1).toArray(),
            sides);
    Matrix dense = dense(block);
    int columns = block.columns();
    double[] normal = dense.columnRange(0, columns).transposeTimes(dense).data;
    double[] own = new LapackLeastSquares(Execution.silent()).triangularise(List.of(block)).get(0);
    for (double[] result : List.of(own, LapackLeastSquares.natively(dense, columns))) {
      Matrix reduced = new Matrix(columns + sides, columns, result).transposed();
      assertThat(distance(reduced.columnRange(0, columns).transposeTimes(reduced).data, normal))
          .isLessThan(1e-12);
      for (int i = 1; i < columns; i++) {
        assertThat(reduced.rowRange(i, i + 1).columnRange(0, i).largest()).isZero();
      }
    }
  }

  @Test
  void threadsShareOneLargeBlockWithoutChangingABit() {
    Random random = new Random(0);
    double[] space = random.doubles(700 * 600, -1, 1).toArray();
    double[] right = random.doubles(700, -1, 1).toArray();
    List<Block> block = List.of(new Block(space, 600, new double[] {1}, 1, new int[700], right, 1));
    double[] shared =
        new LapackLeastSquares(new Execution(3, Progress.NONE)).triangularise(block).get(0);
    assertThat(shared)
        .isEqualTo(
            new LapackLeastSquares(new Execution(1, Progress.NONE)).triangularise(block).get(0));
    Matrix dense = dense(block.get(0));
    Matrix reduced = new Matrix(601, 600, shared).transposed();
    assertThat(
            distance(
                reduced.columnRange(0, 600).transposeTimes(reduced).data,
                dense.columnRange(0, 600).transposeTimes(dense).data))
        .isLessThan(1e-11);
  }

  private static Matrix dense(Block block) {
    int time = block.timeColumns();
    Matrix dense = new Matrix(block.rows(), block.columns() + block.sides());
    for (int i = 0; i < block.rows(); i++) {
      for (int j = 0; j < block.columns(); j++) {
        double space = block.space()[i * block.spaceColumns() + j / time];
        dense.set(i, j, space * block.time()[block.node()[i] * time + j % time]);
      }
      for (int side = 0; side < block.sides(); side++) {
        dense.set(i, block.columns() + side, block.right()[i * block.sides() + side]);
      }
    }
    return dense;
  }
}
