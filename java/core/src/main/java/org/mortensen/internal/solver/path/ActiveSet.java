package org.mortensen.internal.solver.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * Finds the Newton step that keeps every node within the bounds: a quadratic program, solved by the
 * primal-dual active set method. Each round holds the states that the last step took outside, frees
 * those whose bound pulled instead of pushing, and sweeps again. That moves the end of an arc on a
 * bound by only one node a round, and may cycle, so the {@link InteriorPoint} method takes over
 * from holds that are far off.
 */
final class ActiveSet {
  /** The rounds before that, and at most as many after it: about half of what it costs. */
  private static final int ROUNDS = 8;

  /** A round that moves the step by less than this, over the scale, has only split hairs. */
  private static final double SETTLED = 1e-7;

  private record Place(int node, int state) {}

  private final PathSolver solver;
  private final Bounds bounds;
  private final Stage[] window;
  private final double @Nullable [] end;
  private final ErrorScale scale;
  private Point[] targets;

  private ActiveSet(PathSolver solver, Stage[] window, double @Nullable [] end, ErrorScale scale) {
    this.solver = solver;
    this.window = window;
    this.end = end;
    this.scale = scale;
    bounds = solver.bounds;
    targets = solver.sweep.targets(window, end);
  }

  /** Returns the step's targets, and leaves its holds in the window; nothing if it found none. */
  static Point @Nullable [] targets(
      PathSolver solver, Stage[] window, double @Nullable [] end, ErrorScale scale) {
    return new ActiveSet(solver, window, end, scale).solve();
  }

  private Point @Nullable [] solve() {
    for (int round = 0; round <= 2 * ROUNDS; round++) {
      List<Place> wrong = wrongHolds();
      if (wrong.isEmpty()) {
        return targets;
      }
      Holds[] holds =
          round == ROUNDS
              ? new InteriorPoint(solver, window, targets, end, scale).solve()
              : mended(wrong);
      if (holds == null) {
        return null;
      }
      solver.lineariser.hold(window, holds);
      if (!PathSolver.isMinimum(window, end != null)) {
        return null;
      }
      Point[] before = targets;
      targets = solver.sweep.targets(window, end);
      if (round != ROUNDS && isSettled(before)) {
        return targets;
      }
    }
    return null;
  }

  private boolean isSettled(Point[] before) {
    for (int k = 0; k < window.length; k++) {
      double[] state = targets[k].state();
      for (int i = 0; i < state.length; i++) {
        if (!(Math.abs(state[i] - before[k].state()[i]) <= SETTLED * scale.of(i, state[i]))) {
          return false;
        }
      }
    }
    return true;
  }

  /** Returns the free states that lie outside and the held ones that should be free. */
  private List<Place> wrongHolds() {
    List<Place> wrong = new ArrayList<>();
    for (int k = 0; k < window.length; k++) {
      Holds holds = window[k].gain().holds();
      double[] state = targets[k].state();
      for (int i : bounds.bounded) {
        double outside = bounds.violation(i, state[i]);
        int at = holds.size() == 0 ? -1 : holds.find(i);
        boolean applies = bounds.applies(i, k == window.length - 1, end);
        if (at < 0
            ? applies && outside > 0 && outside > Bounds.GIVE * scale.of(i, state[i])
            : !applies || push(i, holds.values()[at], targets[k]) < 0) {
          wrong.add(new Place(k, i));
        }
      }
    }
    return wrong;
  }

  /** Frees the wrong holds, and holds each peak at its nearer bound. */
  private Holds[] mended(List<Place> wrong) {
    Holds[] holds = new Holds[window.length];
    Arrays.setAll(holds, k -> window[k].gain().holds());
    for (Place place : wrong) {
      int k = place.node;
      int i = place.state;
      if (holds[k].find(i) >= 0) {
        holds[k] = holds[k].without(i);
      } else if (isPeak(k, i)) {
        double bound = targets[k].state()[i] < bounds.min[i] ? bounds.min[i] : bounds.max[i];
        holds[k] = holds[k].plus(i, bound, Holds.firm(scale.of(i, bound)));
      }
    }
    return holds;
  }

  /**
   * Returns whether a state lies at least as far outside as at the nodes beside it. Only those are
   * held at once: with little disturbance, holds at neighbouring nodes nearly contradict each
   * other.
   */
  private boolean isPeak(int node, int state) {
    double here = outside(node, state);
    return state >= bounds.firstParameter
        || (here >= outside(node - 1, state) && here >= outside(node + 1, state));
  }

  private double outside(int node, int state) {
    return node < 0 || node == targets.length
        ? 0
        : bounds.violation(state, targets[node].state()[state]);
  }

  /** Returns the force with which a hold keeps its state inside; negative if it keeps it out. */
  private double push(int state, double bound, Point target) {
    double reaction = target.reaction(state);
    return bounds.min[state] == bounds.max[state]
        ? Math.abs(reaction)
        : bound == bounds.min[state] ? reaction : -reaction;
  }
}
