package org.mortensen.internal.solver.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Assumptions;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * Finds the Newton step that keeps every node within the bounds: a quadratic program, solved by the
 * primal-dual active set method. Each round holds the states that the last step took outside, frees
 * those whose bound pulled instead of pushing, and sweeps again.
 */
public final class ActiveSet {
  /** A hold is a reading whose std is this share of the scale. */
  private static final double FIRMNESS = 1e-6;

  /** A state this far outside, over the scale, is inside: it is what a hold gives way by. */
  private static final double GIVE = 1e-9;

  /** Holds give way by this much only when no path satisfies them all. */
  private static final double OVERRUN = 1e-5;

  /**
   * Changing all wrong holds at once may cycle. As Júdice and Pires propose, after this many rounds
   * without fewer of them only the first is changed, which is Murty's rule and cannot.
   */
  private static final int BOLD_ROUNDS = 3;

  private static final int MOST_ROUNDS = 200;

  private record Place(int node, int state) {}

  private final Lineariser lineariser;
  private final Sweep sweep;
  private final double[] min;
  private final double[] max;
  private final int[] bounded;

  /** An estimated parameter is the same at every node, so it is held at the last alone. */
  private final int firstParameter;

  ActiveSet(Lineariser lineariser, Sweep sweep) {
    this.lineariser = lineariser;
    this.sweep = sweep;
    var variables = lineariser.dynamics.model.variables();
    Assumptions assumptions = variables.assumptions();
    min = assumptions.min();
    max = assumptions.max();
    bounded =
        IntStream.range(0, min.length)
            .filter(i -> Double.isFinite(min[i]) || Double.isFinite(max[i]))
            .toArray();
    firstParameter = min.length - variables.estimatedParameters();
  }

  public boolean isEmpty() {
    return bounded.length == 0;
  }

  /** Returns the step's targets, and leaves its holds in the window; nothing if it found none. */
  Point @Nullable [] targets(Stage[] window, double @Nullable [] end, ErrorScale scale) {
    Holds[] holds = new Holds[window.length];
    int fewest = Integer.MAX_VALUE;
    int idle = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      Point[] targets = sweep.targets(window, end);
      List<Place> wrong = wrongHolds(window, targets, end != null, scale);
      if (wrong.isEmpty()) {
        return targets;
      }
      idle = wrong.size() < fewest ? 0 : idle + 1;
      fewest = Math.min(fewest, wrong.size());
      Arrays.setAll(holds, k -> window[k].gain().holds());
      for (Place place : idle <= BOLD_ROUNDS ? wrong : wrong.subList(0, 1)) {
        int k = place.node;
        if (idle > BOLD_ROUNDS || holds[k].find(place.state) >= 0 || isPeak(targets, place)) {
          holds[k] = toggled(holds[k], place.state, targets[k].state(), scale);
        }
      }
      lineariser.hold(window, holds, wrong.get(0).node);
      if (!PathSolver.isMinimum(window, end != null)) {
        return null;
      }
    }
    return null;
  }

  /** Returns, in order, the free states that lie outside and the held ones that should be free. */
  private List<Place> wrongHolds(Stage[] window, Point[] targets, boolean fixed, ErrorScale scale) {
    List<Place> wrong = new ArrayList<>();
    for (int k = 0; k < window.length; k++) {
      Holds holds = window[k].gain().holds();
      double[] state = targets[k].state();
      for (int i : bounded) {
        int at = holds.find(i);
        boolean eligible = k == window.length - 1 ? !fixed : i < firstParameter;
        if (at < 0
            ? eligible && violation(i, state[i]) > GIVE * scale.of(i, state[i])
            : !eligible || push(i, holds.values()[at], targets[k]) < 0) {
          wrong.add(new Place(k, i));
        }
      }
    }
    return wrong;
  }

  /**
   * Returns whether a state lies at least as far outside as at the nodes beside it. Only those are
   * held at once: with little disturbance, holds at neighbouring nodes nearly contradict each
   * other.
   */
  private boolean isPeak(Point[] targets, Place place) {
    int i = place.state;
    double here = violation(i, targets[place.node].state()[i]);
    return i >= firstParameter
        || (here >= violation(i, targets[Math.max(0, place.node - 1)].state()[i])
            && here
                >= violation(i, targets[Math.min(targets.length - 1, place.node + 1)].state()[i]));
  }

  /** Returns the force with which a hold keeps its state inside; negative if it keeps it out. */
  private double push(int state, double bound, Point target) {
    double reaction = target.reaction(state);
    return min[state] == max[state]
        ? Math.abs(reaction)
        : bound == min[state] ? reaction : -reaction;
  }

  /** Frees a state that is held, or else holds it at its nearer bound. */
  private Holds toggled(Holds old, int changed, double[] state, ErrorScale scale) {
    int[] states =
        Arrays.stream(bounded).filter(i -> (old.find(i) >= 0) != (i == changed)).toArray();
    double[] values = new double[states.length];
    double[] weights = new double[states.length];
    for (int j = 0; j < states.length; j++) {
      int i = states[j];
      values[j] = Math.abs(state[i] - min[i]) <= Math.abs(state[i] - max[i]) ? min[i] : max[i];
      weights[j] = Math.pow(FIRMNESS * scale.of(i, values[j]), -2);
    }
    return new Holds(states, values, weights);
  }

  /** Returns how far a value lies outside its state's bounds, or 0. */
  public double violation(int state, double value) {
    return Math.max(0, Math.max(min[state] - value, value - max[state]));
  }

  /** Returns how far a state lies outside the bounds, over the scale. */
  public double violation(double[] state, ErrorScale scale) {
    double largest = 0;
    for (int i : bounded) {
      largest = Math.max(largest, violation(i, state[i]) / scale.of(i, state[i]));
    }
    return largest;
  }

  /**
   * Returns how much further than its ends a step lies outside the bounds, over the scale, by the
   * parabola through its start, middle and end.
   */
  public double bulge(double[] from, double[] middle, double[] to, ErrorScale scale) {
    double largest = 0;
    for (int i : bounded) {
      double slope = (to[i] - from[i]) / 2;
      double bend = from[i] - 2 * middle[i] + to[i];
      if (Math.abs(slope) < Math.abs(bend)) {
        double vertex = middle[i] - slope * slope / (2 * bend);
        double ends = Math.max(violation(i, from[i]), violation(i, to[i]));
        largest = Math.max(largest, (violation(i, vertex) - ends) / scale.of(i, vertex));
      }
    }
    return largest;
  }

  /** Returns a state that a solved window leaves outside its bounds, or -1 if none. */
  public int firstOutside(Stage[] window, ErrorScale scale) {
    for (int k = 0; bounded.length > 0 && k < window.length; k++) {
      for (int i : bounded) {
        double value = window[k].state()[i];
        if (violation(i, value) > OVERRUN * scale.of(i, value)) {
          return i;
        }
      }
    }
    return -1;
  }

  /** Returns whether a step's ends are near enough a bound for its middle to lie beyond it. */
  public boolean isNear(Stage from, Point to) {
    double[] diffusion = from.edge().element().diffusion();
    for (int i : bounded) {
      double a = from.state()[i];
      double b = to.state()[i];
      double reach = 2 * Math.abs(b - a) + diffusion[i] * Math.abs(to.costate()[i]);
      if (i < firstParameter
          && (Math.min(a, b) - reach <= min[i] + GIVE * Math.abs(a)
              || Math.max(a, b) + reach >= max[i] - GIVE * Math.abs(a))) {
        return true;
      }
    }
    return false;
  }

  /** Returns a solved state without what its holds gave way by. */
  public double[] snapped(double[] state) {
    double[] inside = state.clone();
    for (int i : bounded) {
      inside[i] = Math.max(min[i], Math.min(max[i], state[i])) + 0.0;
    }
    return inside;
  }
}
