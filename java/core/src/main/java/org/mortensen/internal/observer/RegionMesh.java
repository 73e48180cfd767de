package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.fit.ChebyshevNodes;
import org.mortensen.internal.fit.ChebyshevSeries;
import org.mortensen.internal.fit.PairedNodes;
import org.mortensen.internal.observer.ExactMinimisers.Minimiser;
import org.mortensen.internal.observer.RegionSamples.Range;

/**
 * The time nodes of a region's remainder. A node costs hundreds of samples, so the nodes are chosen
 * with a few probing pairs, by the last Chebyshev coefficients of the remainder's gradient there.
 */
final class RegionMesh {
  private static final int FIRST_DEGREE = 8;

  /** A span of this degree is halved. Higher ones would slow every evaluation. */
  private static final int HIGHEST_DEGREE = 16;

  /** A span within this share of the horizon stays: a singularity could take any budget. */
  private static final double SHORTEST = 0.01;

  private final ObserverProblem problem;
  private final ExactMinimisers exact;
  private final RegionSamples samples;
  private final PolynomialSettings settings;
  private final boolean adaptive;
  private final Map<Span, Double> errors = new HashMap<>();
  private List<Span> spans = new ArrayList<>();

  /** Starts with a span between each two jumps of the minimiser, unless the user gave the nodes. */
  RegionMesh(
      ObserverProblem problem,
      PolynomialSettings settings,
      ExactMinimisers exact,
      RegionSamples samples,
      List<Span> jumps) {
    this.problem = problem;
    this.exact = exact;
    this.samples = samples;
    this.settings = settings;
    int degree = settings.timeDegree().orElse(FIRST_DEGREE);
    adaptive = settings.timeNodes().isEmpty() && degree >= SpanDivision.LEAST_DEGREE;
    double from = problem.start();
    if (!adaptive) {
      int count = settings.timeNodes().orElse(degree + 1);
      spans.add(
          new Span(from, problem.end(), ChebyshevNodes.roots(from, problem.end(), count), false));
      return;
    }
    for (Span jump : jumps) {
      if (jump.start() > from) {
        spans.add(Span.lobatto(from, jump.start(), degree));
      }
      spans.add(jump);
      from = jump.end();
    }
    if (from < problem.end()) {
      spans.add(Span.lobatto(from, problem.end(), degree));
    }
  }

  List<Span> spans() {
    return spans;
  }

  /** Returns whether refinement may add nodes. */
  boolean adaptive() {
    return adaptive;
  }

  /** Solves for the centres of all nodes, and returns them in order. */
  List<Minimiser> nodes() {
    exact.solve(Span.nodesOf(spans));
    return exact.mostOf(Span.nodesOf(spans).toArray());
  }

  /**
   * Refines the spans, the worst first, until the root mean square of their errors is within a
   * target or a further node would exceed the budget.
   */
  void resolve(Range probes, double target, int mostNodes) {
    while (adaptive) {
      samples.sample(nodes(), probes);
      spans.forEach(span -> errors.computeIfAbsent(span, unused -> error(span, probes)));
      double horizon = problem.end() - problem.start();
      double mean = spans.stream().mapToDouble(this::squares).sum() / horizon;
      if (mean <= target * target || !refine(target, mostNodes)) {
        return;
      }
    }
  }

  private boolean refine(double target, int mostNodes) {
    List<Span> worstFirst =
        spans.stream()
            .filter(span -> squares(span) > target * target * span.length())
            .filter(span -> span.length() > SHORTEST * (problem.end() - problem.start()))
            .sorted(Comparator.comparingDouble(span -> -squares(span)))
            .toList();
    Map<Span, List<Span>> finer = new HashMap<>();
    long nodes = Span.nodesOf(spans).count();
    for (Span span : worstFirst) {
      if (nodes + span.degree() <= mostNodes) {
        nodes += span.degree();
        finer.put(span, refined(span));
      }
    }
    spans = spans.stream().flatMap(s -> finer.getOrDefault(s, List.of(s)).stream()).toList();
    return !finer.isEmpty();
  }

  private List<Span> refined(Span span) {
    return settings.timeDegree().isEmpty() && span.degree() < HIGHEST_DEGREE
        ? List.of(span.withDegree(2 * span.degree()))
        : span.cut(new double[] {span.start() + span.length() / 2}, span.degree());
  }

  private double squares(Span span) {
    return span.length() * Math.pow(errors.getOrDefault(span, 0.0), 2);
  }

  /** Returns the last two coefficients over the whole gradient, or 0 where nothing can be told. */
  private double error(Span span, Range probes) {
    PairedNodes probed = samples.paired(exact.mostOf(span.nodes()), probes);
    if (span.jump() || probed.points().length == 0) {
      return 0;
    }
    double[] times = probed.nodes().stream().mapToDouble(node -> node.time()).toArray();
    double[][] series =
        ChebyshevSeries.through(span.start(), span.end(), times, probed.remainderGradients())
            .coefficients();
    double tail = 0;
    for (int k = series.length - 2; k < series.length; k++) {
      for (double coefficient : series[k]) {
        tail += coefficient * coefficient / 2;
      }
    }
    return Math.sqrt(tail * times.length / probed.squaredGradients());
  }
}
