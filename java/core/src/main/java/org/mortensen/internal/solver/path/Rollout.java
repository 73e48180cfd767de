package org.mortensen.internal.solver.path;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.transition.Arc;
import org.mortensen.internal.solver.transition.Crossing;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Step;
import org.mortensen.internal.solver.transition.Transitions;
import org.mortensen.internal.support.linear.Dense;

/**
 * The second-order correction of a trial step: its start and its disturbances, with the states
 * integrated anew instead of moved linearly. Each old defect shrinks as it would in the linear
 * step. Steps are split where the new path needs it, so a sharp front can move by more than its
 * width.
 */
final class Rollout {
  /** The local error of a trial outside the fronts: it need only be compared with others. */
  private static final double TOLERANCE = 1e-5;

  /** A trial that needs more new steps than this, or a step split more often, has failed. */
  private static final int MOST_NEW_STEPS = 400;

  private static final int DEEPEST = 30;

  /** A move or a miss below this share of the scale is too small to act on. */
  private static final double MOVED = 0.01;

  /**
   * In a window that magnifies a move more than this, as Chua's circuit does, shooting is slower.
   */
  private static final double MOST_GROWTH = 30;

  /** A trial and its merit. */
  record Trial(Stage[] window, double merit) {}

  private final Lineariser lineariser;
  private final Transitions transitions;
  private final ErrorScale scale;
  private final List<Stage> stages = new ArrayList<>();
  private final Fronts fronts;
  private final boolean closes;
  private int spare = MOST_NEW_STEPS;

  /**
   * Where there are fronts, the rest is integrated only if their move has not died out in it.
   *
   * @param closes whether to leave no defect at all, which needs a {@link #isStable stable} window
   */
  Rollout(Lineariser lineariser, ErrorScale scale, Fronts fronts, boolean closes) {
    this.closes = closes;
    this.lineariser = lineariser;
    this.scale = scale;
    this.fronts = fronts;
    transitions = lineariser.transitions;
  }

  /** Returns whether a move of the first states stays in proportion through a factored window. */
  static boolean isStable(Stage[] window, Dynamics dynamics, ErrorScale scale) {
    double[] move = new double[dynamics.n];
    for (int i = 0; i < dynamics.moving; i++) {
      move[i] = scale.size(i, 0) * Dense.irregular(i);
    }
    double least = 1;
    for (int k = 0; k + 1 < window.length; k++) {
      double[] next = new double[move.length];
      dynamics.dense.addTransposedProduct(1, window[k].edge().element().flow(), move, next);
      move = next;
      double size = 0;
      for (int i = 0; i < move.length; i++) {
        size = Math.max(size, Math.abs(move[i]) / scale.size(i, window[k + 1].state()[i]));
      }
      if (!(size <= MOST_GROWTH * least)) {
        return false;
      }
      least = Math.min(least, size);
    }
    return true;
  }

  /** Corrects the linear trial that lies a fraction of the way from an evaluated base. */
  @Nullable Trial correct(Stage[] base, Stage[] linear, double fraction, Merit merit) {
    int[] places = new int[base.length];
    Stage[] window = integrate(base, linear, fraction, places);
    return window != null && lineariser.evaluate(window, scale)
        ? new Trial(window, merit.of(window, k -> places[k]))
        : null;
  }

  /** Returns the integrated window, and writes where each of the base's nodes is in it. */
  Stage @Nullable [] integrate(Stage[] base, Stage[] linear, double fraction, int[] places) {
    double[] state = linear[0].state();
    for (int k = 0; k + 1 < base.length; k++) {
      Point next = linear[k + 1].point();
      if (state == linear[k].state() && !fronts.isEmpty() && !fronts.hold(base[k])) {
        stages.add(linear[k]);
        state = next.state();
      } else {
        Stage stage = linear[k].movedTo(linear[k].point().at(state), next);
        double[] reached = cross(stage, next, 0, isNear(state, base[k]));
        if (reached == null) {
          return null;
        }
        state =
            Point.plus(
                reached,
                closes ? 0 : Math.max(0, 1 - fraction),
                base[k + 1].state(),
                base[k].edge().arc().end());
        // A small miss at a row stays a defect, which an unstable model cannot amplify.
        boolean calm = !closes && linear[k + 1].row() != null && !fronts.hold(base[k + 1]);
        state = calm && isWithinStd(state, linear[k + 1]) ? next.state() : state;
      }
      places[k + 1] = stages.size();
    }
    Point last = Stage.last(linear).point().at(state);
    stages.add(Stage.last(linear).movedTo(last, last));
    return stages.toArray(Stage[]::new);
  }

  private boolean isNear(double[] state, Stage other) {
    for (int i = 0; i < state.length; i++) {
      if (!(Math.abs(state[i] - other.state()[i]) <= MOVED * scale.of(i, state[i]))) {
        return false;
      }
    }
    return true;
  }

  private boolean isWithinStd(double[] state, Stage other) {
    double[] variances = other.gain().prior().variances();
    for (int i = 0; i < state.length; i++) {
      if (Math.pow(state[i] - other.state()[i], 2) > 0.1 * variances[i]) {
        return false;
      }
    }
    return isNear(state, other);
  }

  /**
   * Appends a stage, or its halves, and returns the state that it reaches.
   *
   * @param unmoved whether it starts so near to where it did that its error needs no check
   */
  private double @Nullable [] cross(Stage stage, Point next, int depth, boolean unmoved) {
    Crossing crossing = stage.crossing();
    Step step = crossing.step();
    Arc arc = transitions.cross(crossing, scale);
    Arc finer = arc.failed() || unmoved ? arc : transitions.cross(crossing.finer(arc), scale);
    double tolerance = fronts.hold(stage) ? Fronts.tolerance(scale) : TOLERANCE;
    if (stage.localError(transitions, crossing, arc, finer, scale) <= tolerance) {
      stages.add(stage.withEdge(new Edge(step, arc, stage.edge().element())));
      return arc.end();
    }
    if (depth == DEEPEST || --spare < 0) {
      return null;
    }
    double[] leaving = stage.point().leaving();
    Point middle = Point.between(stage.state(), Point.plus(leaving, 0.5, next.costate(), leaving));
    double[] halfway = cross(stage.half(0, stage.point(), middle), middle, depth + 1, false);
    return halfway == null
        ? null
        : cross(stage.half(1, middle.at(halfway), next), next, depth + 1, false);
  }
}
