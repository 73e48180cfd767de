package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mortensen.internal.fit.ChebyshevSeries;
import org.mortensen.internal.fit.Contact;
import org.mortensen.internal.fit.FitSettings;
import org.mortensen.internal.fit.HyperbolicCross;
import org.mortensen.internal.fit.Node;
import org.mortensen.internal.fit.PairedFit;
import org.mortensen.internal.fit.PairedNodes;
import org.mortensen.internal.fit.RegionPolynomial;
import org.mortensen.internal.fit.TermSearch;
import org.mortensen.internal.fit.TermSearch.Choice;
import org.mortensen.internal.fit.Terms;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.fit.Weights;
import org.mortensen.internal.observer.ExactMinimisers.Minimiser;
import org.mortensen.internal.observer.RegionSamples.Range;
import org.mortensen.internal.solver.sample.SamplePoint;

/**
 * Fits V over a box of so many std around the estimate, and chooses what the user left open. Small
 * pilots settle the sizes first: two nodes find the number of pairs, and a few pairs find the
 * nodes. All the rest is then one batch, which suits a GPU and which shards can share.
 */
final class RegionFit {
  /** The gradient's relative error that is enough, as a multiple of the tolerance: that of std. */
  private static final double ALLOWANCE = ErrorCheck.STD_ALLOWANCE;

  /** The pairs double as long as that leaves no more than this share of the error. */
  private static final double CLEAR_GAIN = 0.85;

  /** The error in time, as a share of that in the states: it adds 4% to the whole. */
  private static final double TIME_SHARE = 0.3;

  /** The same for the coefficients that are dropped: it adds 1%. */
  private static final double DROPPED_SHARE = 0.15;

  /** The fewest pairs of a first trial. From that many states on, it has a pair for each. */
  private static final int FIRST_PAIRS = 32;

  /** The nodes that the budget keeps in hand while the pilots have not found them. */
  private static final int USUAL_NODES = 17;

  /** The most nodes that choose the terms. The others only add right sides to the last fit. */
  private static final int SEARCH_NODES = 32;

  /** Unseen pairs and probes in time give about so many entries of gradients at each node. */
  private static final int UNSEEN_ENTRIES = 64;

  private static final int LEAST_UNSEEN = 4;

  private final ObserverProblem problem;
  private final PolynomialSettings settings;
  private final RegionSamples samples;
  private final PairedFit fit;
  private final Optional<Terms> givenTerms;
  private final int budget;
  private final RegionMesh mesh;
  private final Range unseen;
  private Range seen;
  private boolean sized;

  /** The polynomial, and the number of samples in its remainder. */
  record Result(ValuePolynomial polynomial, int samples) {}

  /** Takes no sample yet. The jumps are those of the minimiser, in order. */
  RegionFit(
      ObserverProblem problem,
      PolynomialSettings settings,
      ExactMinimisers exact,
      List<Span> jumps) {
    int n = problem.states();
    this.problem = problem;
    this.settings = settings;
    this.samples = new RegionSamples(problem, settings.radiusStd().orElseThrow());
    this.fit =
        new PairedFit(
            Contact.GRADIENT,
            settings.weights().map(w -> new Weights(w[0], w[1], w[2])).orElse(balanced(n)),
            settings.ridge(),
            problem.leastSquares(),
            problem.execution());
    this.givenTerms = givenTerms(n, settings);
    this.budget = budget(n);
    this.mesh = new RegionMesh(problem, settings, exact, samples, jumps);
    this.unseen = samples.append(unseenPairs(n));
    this.seen = samples.append(firstPairs(n, settings));
  }

  /** Refuses given sizes that are past the limits, before the estimate is paid for. */
  static void requireFeasible(int n, PolynomialSettings settings) {
    Terms terms = givenTerms(n, settings).orElseGet(() -> new Terms(n, List.of()));
    PairedFit.requireFeasible(terms, usualNodes(settings), firstPairs(n, settings));
  }

  private static Optional<Terms> givenTerms(int n, PolynomialSettings settings) {
    return settings.cross().stream().<Terms>mapToObj(s -> new HyperbolicCross(n, s)).findFirst();
  }

  private static int usualNodes(PolynomialSettings settings) {
    return settings.timeNodes().orElse(USUAL_NODES);
  }

  private static int unseenPairs(int n) {
    return Math.max(LEAST_UNSEEN, UNSEEN_ENTRIES / (2 * n));
  }

  private static int firstPairs(int n, PolynomialSettings settings) {
    int affordable = budget(n) / (2 * usualNodes(settings)) - unseenPairs(n);
    int chosen = Math.min(affordable, Math.max(FIRST_PAIRS, n));
    return Math.max(1, (settings.spaceSamples().orElse(2 * chosen + 1) - 1) / 2);
  }

  /**
   * Returns the most samples. A solve costs more with each state, and its Hessian holds n^2
   * numbers: these keep a run to minutes on a few cores, and its samples within 1 GB.
   */
  private static int budget(int n) {
    return (int) Math.min(100_000, Math.min(6e5 / n, 0x1p27 / n / n));
  }

  /**
   * What the terms miss is summed over about n times as many of them in an entry of the gradient as
   * in one of the Hessian, and again in the value. These weights give the rows about like
   * variances.
   */
  private static Weights balanced(int n) {
    return new Weights(3.0 / n, 3 / Math.sqrt(n), 1);
  }

  /** Runs the pilots, and returns the points that the fit then lacks. */
  List<SamplePoint> plan() {
    size();
    return samples.missing(mesh.nodes(), all());
  }

  /** Samples and fits the region around the centres of the observer's polynomial. */
  Result around(ValuePolynomial narrow) {
    size();
    List<Minimiser> nodes = mesh.nodes();
    samples.sample(nodes, all());
    return problem.execution().timed("fit", () -> fit(narrow, nodes));
  }

  private Result fit(ValuePolynomial narrow, List<Minimiser> nodes) {
    Choice choice = choose(spread(nodes, SEARCH_NODES));
    // The unseen samples have done their duty, and now join the fit.
    Range used = settings.spaceSamples().isPresent() ? seen : all();
    List<PairedNodes> groups =
        samples.groups(nodes, used).stream().map(group -> samples.paired(group, used)).toList();
    PairedFit.Expansion expansion = fit.remainders(choice.terms(), groups);
    Map<Double, double[]> byTime = new HashMap<>();
    int count = 0;
    for (Node node : groups.stream().flatMap(group -> group.nodes().stream()).toList()) {
      byTime.put(node.time(), expansion.byNode()[byTime.size()]);
      count += node.samples().size() - 1;
    }
    warnOfFailures(2 * used.size() * nodes.size(), count);
    List<ChebyshevSeries> remainders = new ArrayList<>();
    for (Span span : mesh.spans()) {
      double[] times = Arrays.stream(span.nodes()).filter(byTime::containsKey).toArray();
      double[][] rows = Arrays.stream(times).mapToObj(byTime::get).toArray(double[][]::new);
      int degree = settings.timeDegree().orElse(FitSettings.FULL_DEGREE);
      remainders.add(ChebyshevSeries.nearest(span.start(), span.end(), times, rows, degree));
    }
    ValuePolynomial polynomial =
        new RegionPolynomial(
                narrow,
                (time, hessian) ->
                    samples.halfWidth(
                        Breakdown.requireDefinite(time, hessian, problem.states()).std()),
                expansion.terms(),
                remainders,
                DROPPED_SHARE * choice.error())
            .joined();
    return new Result(polynomial, count);
  }

  private void size() {
    if (sized) {
      return;
    }
    sized = true;
    boolean pairsOpen = settings.spaceSamples().isEmpty();
    if (!pairsOpen && !mesh.adaptive()) {
      return;
    }
    List<Minimiser> nodes = mesh.nodes();
    List<Minimiser> pilots =
        IntStream.of(nodes.size() / 3, 3 * nodes.size() / 4)
            .distinct()
            .mapToObj(nodes::get)
            .toList();
    double error = trial(pilots);
    resolveTime(error);
    while (pairsOpen && error > goal() && cost(2 * seen.size()) <= budget) {
      Range before = seen;
      seen = new Range(seen.from(), samples.append(seen.size()).to());
      double next = trial(pilots);
      if (next > CLEAR_GAIN * error) {
        seen = before;
        break;
      }
      error = next;
      resolveTime(error);
    }
  }

  private double trial(List<Minimiser> pilots) {
    samples.sample(pilots, all());
    return problem.execution().timed("fit", () -> choose(pilots)).error();
  }

  private void resolveTime(double error) {
    Range probes = unseen.first(Math.max(1, UNSEEN_ENTRIES / (2 * problem.states())));
    mesh.resolve(probes, TIME_SHARE * Math.max(error, goal()), budget / (2 * all().size()));
  }

  private Choice choose(List<Minimiser> nodes) {
    samples.requireMost(nodes, unseen);
    samples.requireMost(nodes, seen);
    List<List<Minimiser>> groups = samples.groups(nodes, all());
    TermSearch search =
        new TermSearch(
            fit,
            groups.stream().map(group -> samples.paired(group, seen)).toList(),
            groups.stream().map(group -> samples.paired(group, unseen)).toList());
    return givenTerms.map(search::judge).orElseGet(() -> search.grow(goal()));
  }

  private void warnOfFailures(int taken, int kept) {
    if (kept < taken) {
      problem
          .execution()
          .warn(
              String.format(
                  Locale.ROOT,
                  "%d of %d pairs of samples held a failed solve, and were left out of the fit. A"
                      + " lower method.polynomial.radius_std avoids that",
                  (taken - kept) / 2,
                  taken / 2));
    }
  }

  private double goal() {
    return ALLOWANCE * problem.tolerance();
  }

  private Range all() {
    return new Range(unseen.from(), seen.to());
  }

  private long cost(int pairs) {
    return 2L * (pairs + unseen.size()) * Span.nodesOf(mesh.spans()).count();
  }

  /** Returns at most so many of the nodes, evenly by their order and with the last among them. */
  private static List<Minimiser> spread(List<Minimiser> nodes, int most) {
    int count = Math.min(most, nodes.size());
    return IntStream.rangeClosed(1, count)
        .mapToObj(k -> nodes.get(k * nodes.size() / count - 1))
        .toList();
  }
}
