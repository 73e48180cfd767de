package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.execution.Execution;

/**
 * The paper's fit: one polynomial in time and state over the box around all nodes, with its rows in
 * physical coordinates. Where the rows leave coefficients open, it takes those of least norm.
 */
public final class FixedFrameFit {
  private FixedFrameFit() {}

  /** Refuses sizes past the limits, before any sample is paid for. */
  public static void requireFeasible(FitSettings settings, int nodes, int samplesPerNode) {
    double samples = (double) nodes * samplesPerNode;
    FitLimits.requireSystem(settings, samples, settings.timeColumns(nodes), 1);
  }

  /** Fits nodes at increasing times. Each may hold any number of samples, at any points. */
  public static Fit fit(
      double start,
      double end,
      List<Node> nodes,
      FitSettings settings,
      LeastSquares leastSquares,
      Execution execution) {
    HyperbolicCross cross = settings.cross();
    double[] times = Node.times(nodes);
    Frame.Fixed frame = Frame.Fixed.around(times, nodes.stream().map(Node::box).toList());
    List<Sample> samples = new ArrayList<>();
    nodes.forEach(node -> samples.addAll(node.samples()));
    int polynomials = settings.timeColumns(times.length);
    FitLimits.requireSystem(settings, samples.size(), polynomials, 1);

    SampleRows rows = new SampleRows(cross, settings.weights());
    double[] factors = new double[samples.size()];
    Arrays.fill(factors, 1 / Math.sqrt(samples.size()));
    SparseRows a =
        rows.matrix(
            bases(cross, samples, frame.hull()),
            factors,
            nodeOfEachSample(nodes),
            ChebyshevSeries.basis(start, end, times, polynomials));
    double[] physical = Box.cube(cross.dimension()).halfWidth();
    RightSides b =
        new RightSides(
            1,
            (row, out, from) -> {
              int s = row / rows.count();
              out[from] += factors[s] * rows.right(row % rows.count(), samples.get(s), physical);
            });

    Regression regression = new Regression(a, cross, new BlockSolver(leastSquares, execution));
    Regression.Plain plain = regression.plain(b);
    Penalty penalty = settings.penalty();
    Matrix x = regression.feels(penalty) ? regression.penalised(b, penalty) : plain.x();
    boolean determined =
        IntStream.range(0, times.length)
            .allMatch(
                k -> regression.determinesGradient(plain, k, frame.hull(), nodes.get(k).centre()));
    Matrix byDegree = new Matrix(cross.size(), polynomials, x.data).transposed();
    Piece piece = new Piece(cross, frame, ChebyshevSeries.of(start, end, byDegree), determined);
    return new Fit(piece, plain.rank(), a.columns(), regression.residual(b, x));
  }

  private static BasisAtPoint[] bases(HyperbolicCross cross, List<Sample> samples, Box domain) {
    return samples.stream()
        .map(sample -> new BasisAtPoint(cross, domain.unit(sample.point()), domain.halfWidth()))
        .toArray(BasisAtPoint[]::new);
  }

  private static int[] nodeOfEachSample(List<Node> nodes) {
    return IntStream.range(0, nodes.size())
        .flatMap(k -> nodes.get(k).samples().stream().mapToInt(sample -> k))
        .toArray();
  }
}
