package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.path.Bands;
import org.mortensen.internal.solver.path.Gain;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Step;

/**
 * Reads a solved continuous path and its std at output times, which lie inside its steps. The
 * states follow each step's own scheme, and the variances a polynomial through nearby nodes. A step
 * is split at an output time, and its parts again, until both foresaw what was solved there.
 */
final class SmoothedPath {
  /** The nodes of that polynomial. */
  private static final int STENCIL = 6;

  /**
   * A std may miss at a split by this many tolerances. The split itself then gains about 2^6, for a
   * polynomial of that order.
   */
  private static final double STD_ALLOWANCE = 300;

  /** What was foreseen at a new node. */
  private record Split(int node, double[] state, double[] std) {}

  private final PathSolver solver;
  private final ErrorScale scale;
  private final double tolerance;
  private final double[] times;
  private Stage[] window;
  private double[] nodes;
  private double[][] bands;

  /** Whether the step from each node is still to be split. */
  private boolean[] open;

  private SmoothedPath(
      PathSolver solver, ErrorScale scale, double tolerance, double[] times, Stage[] window) {
    this.solver = solver;
    this.scale = scale;
    this.tolerance = tolerance;
    this.times = times;
    this.window = window;
    nodes = nodesOf(window);
    bands = new Bands(solver.lineariser.dynamics.dense).std(window);
    open = new boolean[window.length];
    Arrays.fill(open, true);
  }

  static Trajectory of(
      PathSolver solver, ErrorScale scale, double tolerance, double[] times, Stage[] window) {
    SmoothedPath path = new SmoothedPath(solver, scale, tolerance, times, window);
    for (List<Split> splits = path.split(); !splits.isEmpty(); splits = path.split()) {
      path.solve();
      splits.forEach(path::judge);
    }
    return path.read();
  }

  private Trajectory read() {
    double[][] states = new double[times.length][];
    double[][] std = new double[times.length][];
    List<Integer> rows = new ArrayList<>();
    List<Stage> parts = new ArrayList<>();
    for (int row = 0; row < times.length; row++) {
      int found = Arrays.binarySearch(nodes, times[row]);
      int k = found >= 0 ? found : Math.max(0, Math.min(nodes.length - 2, -found - 2));
      std[row] = found >= 0 ? bands[k] : stdInside(k, times[row]);
      if (found >= 0) {
        states[row] = window[k].state();
      } else if (window[k].edge().step().isImplicit()) {
        states[row] = inside(k, times[row]).state();
      } else {
        rows.add(row);
        parts.add(window[k].withStep(window[k].edge().step().firstPart(fraction(k, times[row]))));
      }
    }
    // Together, the parts share the vector lanes and the threads.
    Stage[] crossed = parts.toArray(Stage[]::new);
    if (!solver.lineariser.evaluate(crossed, scale)) {
      throw Warnings.unsmoothed(Status.NOT_FINITE, Optional.empty());
    }
    for (int j = 0; j < crossed.length; j++) {
      states[rows.get(j)] = crossed[j].edge().arc().end();
    }
    return new Trajectory(times, states, Optional.of(std));
  }

  private static double[] nodesOf(Stage[] window) {
    double[] nodes = new double[window.length];
    for (int k = 0; k + 1 < nodes.length; k++) {
      nodes[k] = window[k].edge().step().startTime();
      nodes[k + 1] = window[k].edge().step().endTime();
    }
    return nodes;
  }

  /** Splits each open step at the middle one of the output times inside it. */
  private List<Split> split() {
    List<Split> splits = new ArrayList<>();
    List<Stage> stages = new ArrayList<>();
    for (int k = 0; k < window.length; k++) {
      int first = countBelow(Math.nextUp(nodes[k]));
      int end = k + 1 < window.length && open[k] ? countBelow(nodes[k + 1]) : 0;
      if (first >= end) {
        stages.add(window[k]);
        continue;
      }
      double time = times[(first + end) / 2];
      Point point = inside(k, time);
      Step step = window[k].edge().step();
      Stage rest = window[k].withStep(step.after(time), point, window[k + 1].point());
      stages.add(window[k].withStep(step.until(time), window[k].point(), point));
      splits.add(new Split(stages.size(), point.state(), stdInside(k, time)));
      stages.add(new Stage(null, point, null, rest.onward(), Gain.none(rest.gain().posterior())));
    }
    window = stages.toArray(Stage[]::new);
    nodes = nodesOf(window);
    open = new boolean[window.length];
    return splits;
  }

  private int countBelow(double time) {
    int found = Arrays.binarySearch(times, time);
    return found >= 0 ? found : -found - 1;
  }

  /** Only the new steps are linearised: the others are the ones that have been evaluated. */
  private void solve() {
    solver.lineariser.factor(window, true, scale, stage -> !stage.isEvaluated());
    var goal = new PathSolver.Goal(null, scale, 0.1 * tolerance, 1, Double.POSITIVE_INFINITY);
    Solution solution = solver.solve(window, goal);
    if (!solution.converged()) {
      throw Warnings.unsmoothed(solution.status(), solution.cause());
    }
    window = solution.window();
    solver.lineariser.evaluate(window, scale);
    bands = new Bands(solver.lineariser.dynamics.dense).std(window);
  }

  private void judge(Split split) {
    double[] state = window[split.node].state();
    double[] miss = new double[state.length];
    Arrays.setAll(miss, i -> split.state[i] - state[i]);
    boolean foreseen =
        scale.largest(miss, state) <= tolerance
            && scale.stdChange(split.std, bands[split.node], state) <= STD_ALLOWANCE * tolerance;
    open[split.node - 1] = !foreseen;
    open[split.node] = !foreseen;
  }

  private Point inside(int k, double time) {
    return window[k].inside(solver.lineariser.transitions, fraction(k, time), scale);
  }

  private double fraction(int k, double time) {
    return (time - nodes[k]) / (nodes[k + 1] - nodes[k]);
  }

  private double[] stdInside(int k, double time) {
    int first = Math.max(0, Math.min(nodes.length - STENCIL, k + 1 - STENCIL / 2));
    int[] stencil = IntStream.range(first, Math.min(nodes.length, first + STENCIL)).toArray();
    double[] variances = new double[bands[k].length];
    for (int node : stencil) {
      double weight = 1;
      for (int other : stencil) {
        weight *= other == node ? 1 : (time - nodes[other]) / (nodes[node] - nodes[other]);
      }
      for (int i = 0; i < variances.length; i++) {
        variances[i] += weight * bands[node][i] * bands[node][i];
      }
    }
    return Arrays.stream(variances).map(variance -> Math.sqrt(Math.max(0, variance))).toArray();
  }
}
