package org.mortensen.internal.solver.path;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Assumptions;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Limits;

/** Where states and paths lie with respect to a model's {@link Limits}. */
public final class Bounds {
  /** A state this far outside, over the scale, is inside: it is what a hold gives way by. */
  static final double GIVE = 1e-9;

  /** Holds give way by this much only when no path satisfies them all. */
  private static final double OVERRUN = 1e-5;

  /** A bound of the model that was moved inside, and where to. */
  public record Margin(int state, double bound, double limit) {}

  final double[] min;
  final double[] max;
  final int[] bounded;
  final int firstParameter;
  private final Assumptions given;

  Bounds(Dynamics dynamics) {
    given = dynamics.model.variables().assumptions();
    min = dynamics.limits.min();
    max = dynamics.limits.max();
    bounded =
        IntStream.range(0, min.length)
            .filter(i -> Double.isFinite(min[i]) || Double.isFinite(max[i]))
            .toArray();
    firstParameter = dynamics.moving;
  }

  public boolean isEmpty() {
    return bounded.length == 0;
  }

  /** An estimated parameter is the same at every node, so it is held at a free last one alone. */
  boolean applies(int state, boolean last, double @Nullable [] end) {
    return last ? end == null : state < firstParameter;
  }

  /** Returns a moved bound that a window rests on, if there is one. */
  public @Nullable Margin touchedMargin(Stage[] window) {
    for (int k = 0; bounded.length > 0 && k < window.length; k++) {
      Holds holds = window[k].gain().holds();
      for (int j = 0; j < holds.size(); j++) {
        int i = holds.states()[j];
        double limit = holds.values()[j];
        double bound = limit == min[i] ? given.min()[i] : given.max()[i];
        if (limit != bound) {
          return new Margin(i, bound, limit);
        }
      }
    }
    return null;
  }

  /** Returns how far a value lies outside its state's bounds, or 0. */
  public double violation(int state, double value) {
    return value < min[state] ? min[state] - value : value > max[state] ? value - max[state] : 0;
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
   * Returns how much further than its ends a step lies outside the bounds, over the state's size,
   * by the parabola through its start, middle and end.
   */
  public double bulge(double[] from, double[] middle, double[] to, ErrorScale scale) {
    double largest = 0;
    for (int i : bounded) {
      double slope = (to[i] - from[i]) / 2;
      double bend = from[i] - 2 * middle[i] + to[i];
      if (Math.abs(slope) < Math.abs(bend)) {
        double vertex = middle[i] - slope * slope / (2 * bend);
        double ends = Math.max(violation(i, from[i]), violation(i, to[i]));
        largest = Math.max(largest, (violation(i, vertex) - ends) / scale.size(i, vertex));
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
