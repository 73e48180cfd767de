package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.support.execution.Execution;

/**
 * The fit in u = (state - centre(t)) / halfWidth(t), with its rows in u.
 *
 * <p>Every node is sampled at the same points u, so the matrix is the Kronecker product of one in
 * time and one in space, and so is its pseudo-inverse. One factorisation in space fits all nodes as
 * its right sides; a second carries their coefficients through time.
 */
public final class MovingFrameFit {
  private final List<Node> nodes;
  private final FitSettings settings;
  private final SparseRows a;
  private final RightSides b;
  private final Regression regression;

  private MovingFrameFit(
      List<Node> nodes,
      double[][] unitPoints,
      double[] pointWeights,
      FitSettings settings,
      BlockSolver solver) {
    this.nodes = nodes;
    this.settings = settings;
    HyperbolicCross cross = settings.cross();
    double[] ones = Box.cube(cross.dimension()).halfWidth();
    BasisAtPoint[] bases = new BasisAtPoint[unitPoints.length];
    Arrays.setAll(bases, s -> new BasisAtPoint(cross, unitPoints[s], ones));
    double[] factors = new double[bases.length];
    Arrays.setAll(factors, s -> pointWeights[s] / Math.sqrt(factors.length));
    SampleRows rows = new SampleRows(cross, settings.weights());
    a = rows.matrix(bases, factors, new int[bases.length], Matrix.identity(1));
    b =
        new RightSides(
            nodes.size(),
            (row, out, from) -> {
              int s = row / rows.count();
              int own = row % rows.count();
              for (int k = 0; k < nodes.size(); k++) {
                Node node = nodes.get(k);
                out[from + k] +=
                    factors[s] * rows.right(own, node.samples().get(s), node.halfWidth());
              }
            });
    regression = new Regression(a, cross, solver);
  }

  /** Refuses sizes past the limits, before any sample is paid for. */
  public static void requireFeasible(FitSettings settings, int nodes, int samplesPerNode) {
    FitLimits.requireSystem(settings, samplesPerNode, 1, nodes);
    FitLimits.denseEntries(2.0 * nodes * nodes);
  }

  /** Fits with the same weight on every unit point. */
  public static Fit fit(
      double start,
      double end,
      List<Node> nodes,
      double[][] unitPoints,
      FitSettings settings,
      LeastSquares leastSquares,
      Execution execution) {
    double[] pointWeights = new double[unitPoints.length];
    Arrays.fill(pointWeights, 1);
    return fit(start, end, nodes, unitPoints, pointWeights, settings, leastSquares, execution);
  }

  /**
   * Fits nodes at increasing times that suit interpolation, such as {@link ChebyshevNodes}. Their
   * centres and half widths should vary smoothly. Sample s of each lies at centre + halfWidth *
   * unitPoints[s], and its rows are multiplied by pointWeights[s].
   */
  public static Fit fit(
      double start,
      double end,
      List<Node> nodes,
      double[][] unitPoints,
      double[] pointWeights,
      FitSettings settings,
      LeastSquares leastSquares,
      Execution execution) {
    requireFeasible(settings, nodes.size(), unitPoints.length);
    if (nodes.stream().anyMatch(node -> node.samples().size() != unitPoints.length)) {
      throw new IllegalArgumentException("each node needs a sample for every unit point");
    }
    BlockSolver solver = new BlockSolver(leastSquares, execution);
    return new MovingFrameFit(nodes, unitPoints, pointWeights, settings, solver).over(start, end);
  }

  private Fit over(double start, double end) {
    Regression.Plain plain = closestToQuadratic();
    Penalty penalty = settings.penalty();
    Matrix x = regression.feels(penalty) ? regression.penalised(b, penalty) : plain.x();

    double[] times = Node.times(nodes);
    int polynomials = settings.timeColumns(times.length);
    Matrix byDegree = ChebyshevSeries.fit(start, end, times, x.transposed(), polynomials);
    if (polynomials < times.length) {
      x = ChebyshevSeries.basis(start, end, times, polynomials).times(byDegree).transposed();
    }
    Box cube = Box.cube(settings.cross().dimension());
    Piece piece =
        new Piece(
            settings.cross(),
            Frame.Moving.through(start, end, nodes),
            ChebyshevSeries.of(start, end, byDegree),
            regression.determinesGradient(plain, 0, cube, cube.centre()));
    return new Fit(
        piece, plain.rank() * polynomials, a.columns() * polynomials, regression.residual(b, x));
  }

  /**
   * Among equally good fits, takes the one nearest to the best quadratic. The one nearest to zero
   * would spread the large constant and quadratic parts of V over the higher Chebyshev polynomials.
   * A lone sample thus gives its Taylor polynomial.
   */
  private Regression.Plain closestToQuadratic() {
    if (a.rows() >= a.columns()) {
      Regression.Plain plain = regression.plain(b);
      if (plain.rank() == a.columns()) {
        return plain;
      }
    }
    Matrix quadratic = regression.quadratic(b);
    Regression.Plain rest = regression.plain(b.minus(a, quadratic));
    rest.x().add(1, quadratic);
    return rest;
  }
}
