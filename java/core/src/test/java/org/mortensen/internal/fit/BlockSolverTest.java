package org.mortensen.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mortensen.internal.fit.SyntheticValue.distance;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.fit.BlockSolver.Solution;
import org.mortensen.internal.support.execution.Execution;

/** Both partitions against the singular value decomposition of the whole matrix. */
class BlockSolverTest {
  private final Execution execution = Execution.silent();
  private final BlockSolver solver = new BlockSolver(new LapackLeastSquares(execution), execution);
  private final Random random = new Random(7);

  @ParameterizedTest
  @CsvSource({
    // states, cross, nodes, samples a node, time polynomials, weights, whether of full rank
    "5, 4, 4, 8, 3, 1, 1, 0.5, true",
    "6, 4, 5, 4, 3, 1e-3, 0, 1, false",
    "4, 4, 3, 1, 3, 1, 1, 0.5, false",
    "4, 4, 1, 2, 1, 1, 1, 0.5, true",
    "4, 3, 3, 4, 2, 0, 0, 1, false",
    "4, 3, 3, 6, 2, 0, 1, 1, false",
    "3, 5, 4, 5, 4, 1, 0, 0, false",
    "3, 7, 3, 30, 2, 1e-3, 1, 0, true",
    "2, 8, 6, 9, 5, 1, 1, 0.5, true",
    "5, 4, 2, 3, 2, 1, 1, 1e-4, true",
    "3, 2, 3, 3, 2, 1, 1, 1, true",
    "1, 4, 3, 2, 3, 1, 1, 1, true"
  })
  void findsTheSolutionOfLeastNorm(
      int states,
      int index,
      int nodes,
      int samples,
      int polynomials,
      double value,
      double gradient,
      double hessian,
      boolean fullRank) {
    HyperbolicCross cross = new HyperbolicCross(states, index);
    SparseRows a = rows(cross, new Weights(value, gradient, hessian), nodes, samples, polynomials);
    Matrix data = new Matrix(a.rows(), 2);
    Arrays.setAll(data.data, i -> random.nextGaussian());
    RightSides b =
        new RightSides(2, (row, out, from) -> System.arraycopy(data.data, 2 * row, out, from, 2));
    Solution expected = bySingularValues(a, data);
    assertThat(expected.rank() == a.columns()).isEqualTo(fullRank);
    for (Partition partition : List.of(Partition.whole(a), Partition.components(a))) {
      Solution solution = solver.solve(a, b, partition);
      assertThat(solution.rank()).isEqualTo(expected.rank());
      assertThat(distance(solution.x().data, expected.x().data))
          .isLessThan(1e-7 * expected.x().largest());
    }
  }

  private SparseRows rows(
      HyperbolicCross cross, Weights weights, int nodes, int samples, int polynomials) {
    int n = cross.dimension();
    BasisAtPoint[] bases = new BasisAtPoint[nodes * samples];
    double[] scale = random.doubles(n, 0.5, 2).toArray();
    Arrays.setAll(bases, s -> new BasisAtPoint(cross, random.doubles(n, -1, 1).toArray(), scale));
    return new SampleRows(cross, weights)
        .matrix(
            bases,
            random.doubles(bases.length, 0.5, 1).toArray(),
            IntStream.range(0, bases.length).map(s -> s / samples).toArray(),
            ChebyshevSeries.basis(0, 1, ChebyshevNodes.roots(0, 1, nodes), polynomials));
  }

  private static Solution bySingularValues(SparseRows a, Matrix b) {
    Matrix dense =
        RightSides.product(a, Matrix.identity(a.columns()))
            .gather(IntStream.range(0, a.rows()).toArray());
    var svd = DecompositionFactory_DDRM.svd(true, true, true);
    assertThat(svd.decompose(DMatrixRMaj.wrap(dense.rows, dense.columns, dense.data))).isTrue();
    DMatrixRMaj u = svd.getU(null, false);
    DMatrixRMaj v = svd.getV(null, false);
    Matrix x = new Matrix(a.columns(), b.columns);
    int rank = 0;
    for (int k = 0; k < svd.numberOfSingularValues(); k++) {
      double sigma = svd.getSingularValues()[k];
      if (sigma > 1e-11 * a.scale()) {
        rank++;
        Matrix share = new Matrix(1, b.columns);
        for (int i = 0; i < b.rows; i++) {
          share.addRow(0, u.get(i, k) / sigma, b, i);
        }
        for (int j = 0; j < x.rows; j++) {
          x.addRow(j, v.get(j, k), share, 0);
        }
      }
    }
    return new Solution(x, rank);
  }
}
