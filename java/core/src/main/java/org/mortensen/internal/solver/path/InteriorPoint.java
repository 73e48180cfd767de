package org.mortensen.internal.solver.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * Finds the holds of a Newton step by the primal-dual interior point method. It takes some twenty
 * sweeps, however many nodes lie on a bound. Each bound at each node has a slack s and a force z,
 * and their linearised product is a soft hold of weight z / s.
 */
final class InteriorPoint {
  /** The first slacks are at least this share of the scale. */
  private static final double FIRST_SLACK = 1e-2;

  /** The usual share of the way to where a slack or a force would be 0. */
  private static final double TO_THE_BOUNDARY = 0.995;

  /** A step aims to shrink the mean product by at most this factor. */
  private static final double BOLDEST = 0.03;

  /** It ends when each bound has a slack, or moves its state, by less than this over the scale. */
  private static final double DECIDED = 1e-7;

  private static final int MOST_ITERATIONS = 60;

  /** One side of one state's bounds at one node. */
  private static final class Side {
    final int node;
    final int state;
    final double sign;
    final double bound;
    final double unit;
    final double variance;
    double slack;
    double force;

    Side(Stage[] window, int node, int state, double sign, double bound, ErrorScale scale) {
      this.node = node;
      this.state = state;
      this.sign = sign;
      this.bound = bound;
      unit = scale.of(state, bound);
      variance = window[node].gain().posterior().free().variances()[state];
    }

    /** A firm hold gives way a little, and so does this. */
    double weight() {
      return 1 / (slack / force + Math.pow(Holds.FIRMNESS * unit, 2));
    }

    /** Returns the distance from the bound at which its force would be 0. */
    double rest(double product) {
      return slack + product / force;
    }

    boolean isActive() {
      return force * variance > slack;
    }
  }

  private final PathSolver solver;
  private final Stage[] window;
  private final double @Nullable [] end;
  private final List<Side> sides = new ArrayList<>();

  /** Starts from the targets of some other holds. */
  InteriorPoint(
      PathSolver solver,
      Stage[] window,
      Point[] targets,
      double @Nullable [] end,
      ErrorScale scale) {
    this.solver = solver;
    this.window = window;
    this.end = end;
    Bounds bounds = solver.bounds;
    double product = 1e-2;
    for (int k = 0; k < window.length; k++) {
      for (int i : bounds.bounded) {
        for (int sign = 1;
            bounds.applies(i, k == window.length - 1, end) && sign >= -1;
            sign -= 2) {
          Side side = new Side(window, k, i, sign, sign > 0 ? bounds.min[i] : bounds.max[i], scale);
          if (Double.isFinite(side.bound)) {
            double distance = sign * (targets[k].state()[i] - side.bound);
            side.slack = Math.max(Math.abs(distance), FIRST_SLACK * side.unit);
            product = Math.max(product, sign * targets[k].reaction(i) * side.slack / 10);
            sides.add(side);
          }
        }
      }
    }
    for (Side side : sides) {
      side.force = product / side.slack;
    }
  }

  /** Returns the firm holds of each node; nothing if the step has no minimum, or none is found. */
  Holds @Nullable [] solve() {
    double length = 0.5;
    double infeasible = 1;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      double mean = 0;
      double undecided = infeasible;
      for (Side side : sides) {
        mean += side.slack * side.force / sides.size();
        double move = Math.min(side.slack, side.force * side.variance);
        undecided = Math.max(undecided, move / side.unit);
      }
      if (undecided < DECIDED) {
        return holds(0, true);
      }
      double product = mean * Math.max(BOLDEST, (1 - length) * (1 - length));
      solver.lineariser.hold(window, holds(product, false));
      if (!PathSolver.isMinimum(window, end != null)) {
        return null;
      }
      length = step(solver.sweep.targets(window, end), product);
      infeasible *= 1 - length;
    }
    return null;
  }

  /** Moves the slacks and forces towards those of some targets, and returns by what share. */
  private double step(Point[] targets, double product) {
    double[] slacks = new double[sides.size()];
    double[] forces = new double[sides.size()];
    double length = 1;
    for (int k = 0; k < slacks.length; k++) {
      Side side = sides.get(k);
      double distance = side.sign * (targets[side.node].state()[side.state] - side.bound);
      double force = side.weight() * (side.rest(product) - distance);
      forces[k] = force - side.force;
      slacks[k] = (product - side.slack * force) / side.force;
      double fall = Math.max(-slacks[k] / side.slack, -forces[k] / side.force);
      length = fall * length > TO_THE_BOUNDARY ? TO_THE_BOUNDARY / fall : length;
    }
    for (int k = 0; k < slacks.length; k++) {
      sides.get(k).slack += length * slacks[k];
      sides.get(k).force += length * forces[k];
    }
    return length;
  }

  /** Returns the soft holds of all sides, or firm ones of the active sides alone. */
  private Holds[] holds(double product, boolean firm) {
    Holds[] holds = new Holds[window.length];
    Arrays.fill(holds, Holds.NONE);
    for (Side side : sides) {
      Holds old = holds[side.node];
      if (!firm) {
        double value = side.bound + side.sign * side.rest(product);
        holds[side.node] = old.plus(side.state, value, side.weight());
      } else if (side.isActive() && old.find(side.state) < 0) {
        holds[side.node] = old.plus(side.state, side.bound, Holds.firm(side.unit));
      }
    }
    return holds;
  }
}
