package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mortensen.internal.observer.ExactMinimisers.Minimiser;

/**
 * The ways to refine one span. Doubling its degree keeps every sample, so it is cut only at the
 * highest degree, at a kink of the record, or around a sudden change. A method that cannot refine
 * returns the span itself.
 */
final class SpanDivision {
  static final int LEAST_DEGREE = 4;
  private static final int PART_DEGREE = 8;
  private static final int FIRST_DEGREE = 32;
  private static final int MAX_DEGREE = 64;

  /** The shortest span as a share of the horizon, and the same for the layer at the start. */
  private static final double SHORTEST = 1e-6;

  private static final double SHORTEST_FIRST = 1e-12;

  /** The longest span, as a share of the horizon, in which failed solves are bridged. */
  private static final double LONGEST_BRIDGE = 1e-3;

  /** A change of so many std across the shortest span is a jump. */
  private static final double JUMP = 0.01;

  /** Doubling is worth a try while it promises to come within this factor of the target. */
  private static final double PROMISING = 100;

  private final ObserverProblem problem;
  private final OptionalInt givenDegree;

  SpanDivision(ObserverProblem problem, OptionalInt givenDegree) {
    this.problem = problem;
    this.givenDegree = givenDegree;
  }

  /** Cuts at the record's events, and sets each known jump apart in a shortest span. */
  List<Span> first() {
    List<Span> spans = new ArrayList<>();
    double from = problem.start();
    for (double jump : problem.source().jumps()) {
      double after = jump + shortest(jump);
      if (jump > from && after < problem.end()) {
        spans.addAll(between(from, jump));
        spans.add(Span.lobatto(jump, after, LEAST_DEGREE).asJump());
        from = after;
      }
    }
    spans.addAll(between(from, problem.end()));
    return spans;
  }

  private List<Span> between(double from, double to) {
    double[] cuts = problem.kinks().events(from, to);
    boolean most = cuts.length == 0 && 2 * (to - from) > problem.end() - problem.start();
    return Span.cut(from, cuts, to, givenDegree.orElse(most ? FIRST_DEGREE : PART_DEGREE));
  }

  /** Refines a span whose series has not converged. */
  List<Span> unresolved(Span span, SeriesTail tail, List<Minimiser> nodes) {
    if (tooShort(span)) {
      boolean jump = jumps(nodes.get(0), nodes.get(nodes.size() - 1));
      return List.of(jump ? span.asJump() : span);
    }
    double[] kinks = problem.kinks().between(span.start(), span.end());
    if (kinks.length > 0 && kinks.length <= span.degree() / PART_DEGREE && tail.slow()) {
      return span.cut(kinks, givenDegree.orElse(PART_DEGREE));
    }
    double[] around = tail.slow() ? aroundSuddenChange(span, nodes) : new double[0];
    if (around.length > 0) {
      return span.cut(around, givenDegree.orElse(PART_DEGREE));
    }
    boolean early = span.degree() < FIRST_DEGREE;
    if (canDouble(span) && (early || tail.doubled() <= PROMISING)) {
      return List.of(span.withDegree(2 * span.degree()));
    }
    int parts = tail.slow() && !tail.sketched() ? 4 : 2;
    return span.cut(evenCuts(span, parts), givenDegree.orElse(2 * PART_DEGREE));
  }

  /**
   * Just where a minimum vanishes, the solves fail. A short span that holds failures between two
   * good ends, with different minima there, is taken as that jump.
   */
  Optional<Span> acrossFailures(Span span, ExactMinimisers exact) {
    Optional<Minimiser> before = exact.at(span.start());
    Optional<Minimiser> after = exact.at(span.end());
    boolean bridged =
        span.length() <= LONGEST_BRIDGE * (problem.end() - problem.start())
            && Arrays.stream(span.nodes()).anyMatch(time -> exact.at(time).isEmpty())
            && before.isPresent()
            && after.isPresent()
            && jumps(before.get(), after.get());
    return bridged ? Optional.of(span.asJump()) : Optional.empty();
  }

  /** Refines a span in which the estimate missed its target by a factor. */
  List<Span> afterMiss(Span span, double excess, Readout readout) {
    if (tooShort(span)) {
      return List.of(span);
    }
    double[] kinks = problem.kinks().between(span.start(), span.end());
    double[] outputs = problem.outputTimes(span.start(), span.end());
    boolean sparseOutputs = outputs.length > 0 && outputs.length <= PART_DEGREE * kinks.length;
    if (readout == Readout.MINIMIZE && sparseOutputs && givenDegree.isEmpty()) {
      return throughOutputs(span, outputs);
    }
    // Across kinks the error falls only as a low power of the spacing.
    int factor = kinks.length > 0 && excess > 20 ? 4 : 2;
    if (kinks.length > 0 && LEAST_DEGREE * kinks.length <= factor * span.degree()) {
      return span.cut(kinks, givenDegree.orElse(LEAST_DEGREE));
    }
    if (givenDegree.isEmpty() && factor * span.degree() <= MAX_DEGREE) {
      return List.of(span.withDegree(factor * span.degree()));
    }
    return span.cut(evenCuts(span, factor), span.degree());
  }

  /**
   * Makes every output time a node, where the minimiser is rougher than that spacing can resolve.
   * Where there are more of them than nodes, they are the only nodes, a few to a span.
   */
  private static List<Span> throughOutputs(Span span, double[] outputs) {
    if (outputs.length < span.degree()) {
      return span.cut(outputs, Math.max(2, span.degree() / outputs.length));
    }
    List<Span> spans = new ArrayList<>(List.of(Span.lobatto(span.start(), outputs[0], 1)));
    for (int first = 0; first < outputs.length - 1; first += LEAST_DEGREE) {
      int last = Math.min(first + LEAST_DEGREE, outputs.length - 1);
      double[] nodes = Arrays.copyOfRange(outputs, first, last + 1);
      spans.add(new Span(outputs[first], outputs[last], nodes, false));
    }
    spans.add(Span.lobatto(outputs[outputs.length - 1], span.end(), 1));
    return spans;
  }

  /** Returns the ends of the gap that holds most of the minimiser's travel, if one does. */
  private double[] aroundSuddenChange(Span span, List<Minimiser> nodes) {
    double travel = 0;
    double longest = 0;
    int gap = 0;
    for (int k = 0; k + 1 < nodes.size(); k++) {
      double step = problem.scale().distance(nodes.get(k).point(), nodes.get(k + 1).point());
      travel += step;
      gap = step > longest ? k : gap;
      longest = Math.max(longest, step);
    }
    return DoubleStream.of(nodes.get(gap).time(), nodes.get(gap + 1).time())
        .filter(time -> time > span.start() && time < span.end())
        .limit(2 * longest > travel && longest > problem.target() ? 2 : 0)
        .toArray();
  }

  /** Returns cuts into equal parts, each moved to a kink if one is near. */
  private double[] evenCuts(Span span, int parts) {
    double step = span.length() / parts;
    double[] cuts = new double[parts - 1];
    for (int k = 0; k < cuts.length; k++) {
      double even = span.start() + (k + 1) * step;
      cuts[k] =
          Arrays.stream(problem.kinks().between(even - step / 3, even + step / 3))
              .boxed()
              .min(Comparator.comparingDouble(kink -> Math.abs(kink - even)))
              .orElse(even);
    }
    return cuts;
  }

  boolean canDouble(Span span) {
    return givenDegree.isEmpty() && 2 * span.degree() <= MAX_DEGREE;
  }

  private boolean tooShort(Span span) {
    return span.length() <= shortest(span.end());
  }

  private double shortest(double time) {
    double horizon = problem.end() - problem.start();
    double elapsed = time - problem.start();
    double shortest =
        Math.max(SHORTEST_FIRST * horizon, SHORTEST * Math.min(horizon, 10 * elapsed));
    return Math.max(shortest, 1e5 * Math.ulp(time));
  }

  private static boolean jumps(Minimiser before, Minimiser after) {
    return IntStream.range(0, before.std().length)
        .anyMatch(
            i ->
                Math.abs(after.point()[i] - before.point()[i])
                    > JUMP * Math.min(before.std()[i], after.std()[i]));
  }
}
