package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.fit.Box;
import org.mortensen.internal.fit.ChebyshevNodes;
import org.mortensen.internal.fit.Fit;
import org.mortensen.internal.fit.FitSettings;
import org.mortensen.internal.fit.FixedFrameFit;
import org.mortensen.internal.fit.Node;
import org.mortensen.internal.fit.ScrambledHalton;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;

/**
 * The paper's sampling: Halton points in a box around the extended Kalman filter, at the roots of a
 * Chebyshev polynomial in time. Where the user gives no sizes in time, the nodes are tripled once,
 * which keeps the first ones.
 */
final class FixedFrameSizing implements Sizing {
  private static final int FIRST_NODES = 16;
  private static final int LEAST_SAMPLES = 10;

  /** The default radius, as a share of the filter's std. */
  private static final double RADIUS = 0.5;

  private final ObserverProblem problem;
  private final PolynomialSettings settings;
  private final SpaceDesign design;
  private final double[][] unitPoints;
  private final Map<Double, Node> sampled = new HashMap<>();
  private int nodeCount;
  private @Nullable Approximation current;

  FixedFrameSizing(ObserverProblem problem, PolynomialSettings settings) {
    this.problem = problem;
    this.settings = settings;
    this.design = SpaceDesign.of(settings, problem.states(), false);
    int samples = settings.spaceSamples().orElse(Math.max(LEAST_SAMPLES, design.samples()));
    this.unitPoints = ScrambledHalton.points(problem.states(), samples);
    int forDegree = 2 * settings.timeDegree().orElse(0) + 2;
    this.nodeCount = settings.timeNodes().orElse(Math.max(FIRST_NODES, forDegree));
    FixedFrameFit.requireFeasible(fitSettings(), nodeCount, samples);
  }

  @Override
  public List<SamplePoint> plan() {
    return points(times(), boxes(times()));
  }

  @Override
  public Approximation approximate() {
    if (current == null) {
      double[] times = times();
      sample(Arrays.stream(times).filter(time -> !sampled.containsKey(time)).toArray());
      List<Node> nodes = Arrays.stream(times).mapToObj(sampled::get).toList();
      Fit fit =
          FixedFrameFit.fit(
              problem.start(),
              problem.end(),
              nodes,
              fitSettings(),
              problem.leastSquares(),
              problem.execution());
      int samples = nodes.stream().mapToInt(node -> node.samples().size()).sum();
      ValuePolynomial polynomial = new ValuePolynomial(List.of(fit.piece()));
      current = new Approximation(polynomial, times, samples, Set.of());
    }
    return current;
  }

  @Override
  public boolean refine(List<ErrorCheck.Miss> misses, Readout readout) {
    if (settings.timeNodes().isPresent() || nodeCount != FIRST_NODES) {
      return false;
    }
    nodeCount *= 3;
    current = null;
    return true;
  }

  private FitSettings fitSettings() {
    return design.fitSettings(settings.timeDegree().orElse(nodeCount / 2));
  }

  private double[] times() {
    return ChebyshevNodes.roots(problem.start(), problem.end(), nodeCount);
  }

  private List<Box> boxes(double[] times) {
    Trajectory filter =
        ContinuousKalman.run(
            problem.model(),
            problem.measurements(),
            times,
            problem.tolerance(),
            problem.execution());
    double share = settings.radiusStd().orElse(RADIUS);
    List<Box> boxes = new ArrayList<>();
    for (int k = 0; k < times.length; k++) {
      double[] centre = filter.states()[k];
      double[] radius =
          settings.radius().isPresent()
              ? settings.radius().get().around(times[k], centre)
              : Arrays.stream(filter.std().orElseThrow()[k]).map(std -> share * std).toArray();
      boxes.add(new Box(centre, radius));
    }
    return boxes;
  }

  /**
   * The polynomial couples the nodes, so each gets points of its own: the Halton points shifted
   * around the cube (Cranley and Patterson). More samples a node keep the earlier ones.
   */
  private List<SamplePoint> points(double[] times, List<Box> boxes) {
    double[][] shifts = ScrambledHalton.points(problem.states(), times.length);
    List<SamplePoint> points = new ArrayList<>();
    for (int k = 0; k < times.length; k++) {
      Box box = boxes.get(k);
      for (double[] unit : unitPoints) {
        double[] point = box.centre().clone();
        for (int i = 0; i < point.length; i++) {
          point[i] += box.halfWidth()[i] * Math.IEEEremainder(unit[i] + shifts[k][i], 2);
        }
        points.add(new SamplePoint(times[k], Endpoint.fixed(point)));
      }
    }
    return points;
  }

  /** Leaves failed samples out, with a warning. A node that keeps less than half refuses them. */
  private void sample(double[] times) {
    List<Box> boxes = boxes(times);
    List<Sample> all = problem.source().sample(points(times, boxes));
    for (int k = 0; k < times.length; k++) {
      List<Sample> taken = all.subList(k * unitPoints.length, (k + 1) * unitPoints.length);
      List<Sample> kept = taken.stream().filter(Sample::converged).toList();
      Box box = boxes.get(k);
      List<Sample> offered = 2 * kept.size() < taken.size() ? taken : kept;
      sampled.put(times[k], new Node(times[k], box.centre(), box.halfWidth(), offered));
    }
    List<Sample> failed = all.stream().filter(sample -> !sample.converged()).toList();
    if (!failed.isEmpty()) {
      problem
          .execution()
          .warn(
              String.format(
                  Locale.ROOT,
                  "%d of %d samples failed and were left out of the fit, first at t = %.6g: %s."
                      + " A lower method.polynomial.radius avoids that",
                  failed.size(),
                  all.size(),
                  failed.get(0).time(),
                  failed.get(0).status().cause()));
    }
  }
}
