package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mortensen.internal.fit.Node;
import org.mortensen.internal.fit.OrthogonalDesign;
import org.mortensen.internal.fit.PairedNodes;
import org.mortensen.internal.observer.ExactMinimisers.Minimiser;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.run.NoSolutionException;

/**
 * The samples of a region: one growing list of opposite pairs of unit points, of which each node
 * takes a range. No pair is sampled twice.
 */
final class RegionSamples {
  private final ObserverProblem problem;
  private final double radius;
  private final List<double[]> points = new ArrayList<>();
  private final Map<Key, List<Sample>> sampled = new HashMap<>();

  /** The pairs from one index up to another. */
  record Range(int from, int to) {
    int size() {
      return to - from;
    }

    Range first(int count) {
      return new Range(from, Math.min(to, from + count));
    }
  }

  private record Key(double time, int pair) {}

  /** Takes the half width of the boxes, in std. */
  RegionSamples(ObserverProblem problem, double radius) {
    this.problem = problem;
    this.radius = radius;
  }

  /** Appends pairs that are an orthogonal design by themselves. */
  Range append(int count) {
    int from = points.size();
    points.addAll(List.of(OrthogonalDesign.points(problem.states(), count, from)));
    return new Range(from, points.size());
  }

  double[] halfWidth(double[] std) {
    return Arrays.stream(std).map(each -> radius * each).toArray();
  }

  /** Returns the points that {@link #sample} would solve. */
  List<SamplePoint> missing(List<Minimiser> nodes, Range pairs) {
    List<SamplePoint> missing = new ArrayList<>();
    for (Minimiser node : nodes) {
      double[] halfWidth = halfWidth(node.std());
      for (int pair : fresh(node, pairs)) {
        for (int sign : new int[] {1, -1}) {
          double[] offset = new double[halfWidth.length];
          Arrays.setAll(offset, i -> sign * points.get(pair)[i] * halfWidth[i]);
          missing.add(new SamplePoint(node.time(), Endpoint.offset(offset)));
        }
      }
    }
    return missing;
  }

  /** Samples, in one batch, what some distinct nodes lack of a range. */
  void sample(List<Minimiser> nodes, Range pairs) {
    List<SamplePoint> missing = missing(nodes, pairs);
    List<Sample> samples = missing.isEmpty() ? List.of() : problem.source().sample(missing);
    int next = 0;
    for (Minimiser node : nodes) {
      for (int pair : fresh(node, pairs)) {
        sampled.put(new Key(node.time(), pair), List.of(samples.get(next), samples.get(next + 1)));
        next += 2;
      }
    }
  }

  /** Returns the pairs of a sampled range of which both solves converged at all the nodes. */
  BitSet converged(List<Minimiser> nodes, Range pairs) {
    BitSet kept = new BitSet();
    IntStream.range(pairs.from, pairs.to)
        .filter(
            pair ->
                nodes.stream().allMatch(n -> pair(n, pair).stream().allMatch(Sample::converged)))
        .forEach(kept::set);
    return kept;
  }

  /** Throws a {@link NoSolutionException} if a node keeps less than half of some pairs. */
  void requireMost(List<Minimiser> nodes, Range pairs) {
    for (Minimiser node : nodes) {
      BitSet kept = converged(List.of(node), pairs);
      if (2 * kept.cardinality() < pairs.size()) {
        List<Sample> failed = pair(node, kept.nextClearBit(pairs.from));
        throw new NoSolutionException(
            String.format(
                Locale.ROOT,
                "most pairs of samples failed at t = %.6g: %s",
                node.time(),
                failed.get(failed.get(0).converged() ? 1 : 0).status().cause()));
      }
    }
  }

  /**
   * Groups sampled nodes by the pairs that failed, since only nodes with the same points share a
   * matrix. Without failures there is one group.
   */
  List<List<Minimiser>> groups(List<Minimiser> nodes, Range pairs) {
    requireMost(nodes, pairs);
    Map<BitSet, List<Minimiser>> groups = new LinkedHashMap<>();
    for (Minimiser node : nodes) {
      groups.computeIfAbsent(converged(List.of(node), pairs), k -> new ArrayList<>()).add(node);
    }
    return List.copyOf(groups.values());
  }

  /** Returns some nodes with those pairs of a range that converged at all of them. */
  PairedNodes paired(List<Minimiser> nodes, Range pairs) {
    int[] kept = converged(nodes, pairs).stream().toArray();
    List<Node> boxes = new ArrayList<>();
    for (Minimiser node : nodes) {
      List<Sample> samples = new ArrayList<>(List.of(node.sample()));
      Arrays.stream(kept).forEach(pair -> samples.addAll(pair(node, pair)));
      boxes.add(new Node(node.time(), node.point(), halfWidth(node.std()), samples));
    }
    return new PairedNodes(
        Arrays.stream(kept).mapToObj(points::get).toArray(double[][]::new), boxes);
  }

  private int[] fresh(Minimiser node, Range pairs) {
    return IntStream.range(pairs.from, pairs.to)
        .filter(pair -> !sampled.containsKey(new Key(node.time(), pair)))
        .toArray();
  }

  private List<Sample> pair(Minimiser node, int pair) {
    return Objects.requireNonNull(sampled.get(new Key(node.time(), pair)));
  }
}
