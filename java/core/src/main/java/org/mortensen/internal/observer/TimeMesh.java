package org.mortensen.internal.observer;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.mortensen.internal.fit.ChebyshevNodes;
import org.mortensen.internal.observer.ErrorCheck.Miss;

/**
 * The spans of a moving frame. The estimate depends on the polynomial only near its centre, so the
 * spans are resolved with one free-end solve a node, before any other sample is paid for. Each
 * round of refinement is one batch.
 */
final class TimeMesh {
  /** A tail that does not fall and is within this factor of the target is the samples' noise. */
  private static final double NOISE = 10;

  /** A span is refined if it misses by this factor, as the whole must end below 1. */
  private static final double SUSPECT = 0.7;

  /** A tail below this cannot be the cause of a miss. */
  private static final double BLAMELESS = 0.02;

  /** The most free-end solves, and the most numbers in all their Hessians. */
  private static final int MAX_SOLVES = 200_000;

  private static final long MAX_NUMBERS = 1L << 27;

  private final ObserverProblem problem;
  private final ExactMinimisers exact;
  private final SpanDivision division;
  private final boolean adaptive;
  private final long budget;
  private final Map<Span, SeriesTail> tails = new HashMap<>();
  private List<Span> spans;
  private boolean resolved;

  TimeMesh(ObserverProblem problem, PolynomialSettings settings, ExactMinimisers exact) {
    this.problem = problem;
    this.exact = exact;
    this.division = new SpanDivision(problem, settings.timeDegree());
    int degree = settings.timeDegree().orElse(SpanDivision.LEAST_DEGREE);
    this.adaptive = settings.timeNodes().isEmpty() && degree >= SpanDivision.LEAST_DEGREE;
    double start = problem.start();
    double end = problem.end();
    double[] roots = ChebyshevNodes.roots(start, end, settings.timeNodes().orElse(degree + 1));
    this.spans = adaptive ? division.first() : List.of(new Span(start, end, roots, false));
    long rows = problem.measurements().outputTimes().length;
    long features = rows + problem.kinks().between(start, end).length;
    // The sketch has a time every few steps, so a long horizon counts though it has few rows.
    long wanted = 10_000 + 20 * features + 60L * problem.source().sketch().times().length;
    long fitting = MAX_NUMBERS / ((long) problem.states() * problem.states());
    this.budget = Math.min(wanted, Math.min(MAX_SOLVES, fitting));
  }

  /** Returns the present spans, solved or not. */
  List<Span> spans() {
    return spans;
  }

  /** Returns whether the spans are refined, and not the user's. */
  boolean adaptive() {
    return adaptive;
  }

  /** Returns the nodes of the present spans, and those that doubling their degree would add. */
  DoubleStream likelyNodes() {
    return Span.nodesOf(
        spans.stream()
            .map(s -> adaptive && division.canDouble(s) ? s.withDegree(2 * s.degree()) : s)
            .toList());
  }

  /** Returns the spans with their nodes solved, the first time after resolving them. */
  List<Span> solved() {
    exact.solve(Span.nodesOf(spans));
    Set<Span> settled = new HashSet<>();
    while (adaptive && !resolved) {
      resolved = !replace(span -> settled.contains(span) ? List.of(span) : resolve(span, settled));
      exact.solve(Span.nodesOf(spans));
    }
    return spans;
  }

  /**
   * Refines the spans in which a result missed. The equation carries errors forward, so a span that
   * is itself well resolved passes the blame to the worst one before it.
   */
  boolean refine(List<Miss> misses, Readout readout) {
    if (!adaptive) {
      return false;
    }
    double[] starts = spans.stream().mapToDouble(Span::start).toArray();
    Map<Integer, List<Miss>> bySpan =
        misses.stream()
            .collect(Collectors.groupingBy(m -> SortedTimes.countUpTo(starts, m.time()) - 1));
    Map<Span, Double> blamed = new HashMap<>();
    Span worst = spans.get(0);
    for (int k = 0; k < spans.size(); k++) {
      Span span = spans.get(k);
      worst = worst.jump() || tail(span).last() > tail(worst).last() ? span : worst;
      double excess = Miss.overall(bySpan.getOrDefault(k, List.of()));
      if (excess > SUSPECT) {
        boolean inherited = readout == Readout.EQUATION && tail(span).last() < BLAMELESS;
        blamed.merge(inherited ? worst : span, excess, Math::max);
      }
    }
    return replace(
        span ->
            blamed.containsKey(span) && !span.jump()
                ? division.afterMiss(span, blamed.get(span), readout)
                : List.of(span));
  }

  /**
   * Across kinks of the record no degree converges fast, and the observers need less than the tail
   * says. Such a span is left once it is sketched, to be refined by the check of the result.
   */
  private List<Span> resolve(Span span, Set<Span> settled) {
    Optional<Span> bridge = span.jump() ? Optional.empty() : division.acrossFailures(span, exact);
    if (bridge.isPresent()) {
      return List.of(bridge.get());
    }
    if (!span.jump()) {
      SeriesTail tail = tail(span);
      boolean kinked = problem.kinks().between(span.start(), span.end()).length > 0;
      boolean left = kinked ? tail.sketched() && !tail.fast() : tail.slow() && tail.last() <= NOISE;
      if (!tail.resolved() && !left) {
        return division.unresolved(span, tail, exact.mostOf(span.nodes()));
      }
    }
    settled.add(span);
    return List.of(span);
  }

  private SeriesTail tail(Span span) {
    return tails.computeIfAbsent(
        span, unused -> SeriesTail.of(problem, span, exact.mostOf(span.nodes())));
  }

  /** Replaces each span by its parts, unless that changes nothing or exceeds the budget. */
  private boolean replace(Function<Span, List<Span>> parts) {
    List<Span> next = spans.stream().flatMap(span -> parts.apply(span).stream()).toList();
    long fresh = Span.nodesOf(next).filter(time -> exact.at(time).isEmpty()).count();
    if (next.equals(spans) || exact.count() + fresh > budget) {
      return false;
    }
    spans = next;
    return true;
  }
}
