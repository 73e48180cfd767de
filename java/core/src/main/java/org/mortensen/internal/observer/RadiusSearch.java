package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mortensen.internal.fit.ScrambledHalton;
import org.mortensen.internal.fit.Slice;
import org.mortensen.internal.observer.ExactMinimisers.Minimiser;
import org.mortensen.internal.observer.MovingBoxes.Site;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.linear.Cholesky;

/**
 * Finds for each span a box in which the polynomial is accurate. At a few pilot nodes it fits the
 * box alone and compares its Hessian with exact ones at corners, which the fit has not seen and
 * where it is worst. Radii are powers of two, so that neighbouring spans tend to share their ends.
 */
final class RadiusSearch {
  /** The least radius, in conditional std. */
  static final double SMALLEST = 0x1p-14;

  private static final double LARGEST = 1;

  /** The Hessian's relative error at a corner, as a multiple of the tolerance and at most. */
  private static final double ALLOWANCE = 100;

  private static final double LOOSEST = 0.01;
  private static final double TIGHTEST = 1e-5;

  /** Below this error, the order of the basis predicts the radius, and no new trial is needed. */
  private static final double ASYMPTOTIC = 0.03;

  private final ObserverProblem problem;
  private final MovingBoxes boxes;
  private final double[][] corners;
  private final double allowed;

  RadiusSearch(ObserverProblem problem, MovingBoxes boxes) {
    this.problem = problem;
    this.boxes = boxes;
    this.allowed = Math.min(LOOSEST, Math.max(TIGHTEST, ALLOWANCE * problem.tolerance()));
    this.corners = corners(problem.states(), boxes.design().samples() > 1 ? 4 : 2);
  }

  /** Returns the radius for each list of nodes. All lists share each round's batch. */
  double[] radii(List<List<Minimiser>> spans) {
    double[] radii = new double[spans.size()];
    Arrays.fill(radii, boxes.design().samples() > 1 ? LARGEST / 2 : LARGEST / 16);
    List<Integer> open = IntStream.range(0, radii.length).boxed().toList();
    while (!open.isEmpty()) {
      List<List<Site>> trials = open.stream().map(k -> pilots(spans.get(k), radii[k])).toList();
      List<Site> sites = trials.stream().flatMap(List::stream).toList();
      boxes.sample(sites);
      Iterator<Sample> probes = problem.source().sample(cornersOf(sites)).iterator();
      List<Integer> still = new ArrayList<>();
      for (int j = 0; j < open.size(); j++) {
        double error = 0;
        for (Site site : trials.get(j)) {
          error = Math.max(error, error(site, probes));
        }
        int k = open.get(j);
        radii[k] = next(radii[k], error);
        if (error > ASYMPTOTIC && radii[k] > SMALLEST) {
          still.add(k);
        }
      }
      open = still;
    }
    return radii;
  }

  /** Only an error at the samples' own level, as of a linear model, earns the largest radius. */
  private double next(double radius, double error) {
    if (error <= allowed) {
      return error <= problem.tolerance() ? LARGEST : radius;
    }
    double factor = Math.pow(allowed / Math.min(error, 1), 1.0 / boxes.design().order());
    return Math.max(SMALLEST, radius * Math.scalb(1.0, Math.getExponent(factor)));
  }

  /** Spreads the pilots over the span: more where samples are cheap and the span is long. */
  private List<Site> pilots(List<Minimiser> nodes, double radius) {
    int wanted = boxes.design().samples() > 1 ? nodes.size() / 6 : Math.min(4, nodes.size() / 16);
    int count = Math.max(1, wanted);
    return IntStream.range(0, count)
        .mapToObj(k -> new Site(nodes.get((2 * k + 1) * nodes.size() / (2 * count)), radius))
        .toList();
  }

  private List<SamplePoint> cornersOf(List<Site> sites) {
    return sites.stream()
        .flatMap(site -> Arrays.stream(corners).map(corner -> boxes.point(site, corner)))
        .toList();
  }

  /** Takes the site's corners from the iterator. A failed sample counts as an error of 1. */
  private double error(Site site, Iterator<Sample> probes) {
    List<Sample> exact = Stream.generate(probes::next).limit(corners.length).toList();
    if (!boxes.converged(site) || !exact.stream().allMatch(Sample::converged)) {
      return 1;
    }
    double time = site.centre().time();
    Slice slice = boxes.fit(time, time, List.of(site), 0).at(time);
    Cholesky curvature =
        Cholesky.of(site.centre().sample().hessian(), problem.states()).orElseThrow();
    double error = 0;
    for (Sample corner : exact) {
      double[] difference = slice.hessian(corner.point());
      Arrays.setAll(difference, k -> difference[k] - corner.hessian()[k]);
      error = Math.max(error, curvature.relative(difference));
    }
    return Double.isNaN(error) ? 1 : error;
  }

  /** Returns opposite pairs of corners. The second pair flips every other sign of the first. */
  private static double[][] corners(int states, int wanted) {
    double[] signs = ScrambledHalton.points(states, 1)[0];
    double[][] corners = new double[states == 1 ? 2 : wanted][states];
    for (int j = 0; j < corners.length; j++) {
      for (int i = 0; i < states; i++) {
        int flips = j + (j / 2) * i;
        corners[j][i] = Math.copySign(1, signs[i]) * (flips % 2 == 0 ? 1 : -1);
      }
    }
    return corners;
  }
}
