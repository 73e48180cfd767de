package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.cost.RowFit;
import org.mortensen.internal.solver.transition.Arc;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * The energy of an evaluated window, as an augmented Lagrangian: the costs of its rows and arcs,
 * and for each defect d the costate's price lambda . d and half the squares of d over a std.
 */
public final class Merit {
  private final Stage[] base;
  private final Point[] prices;
  private final double @Nullable [] end;
  private final ErrorScale scale;

  /**
   * Sets up the merit of the trials along one Newton step. With its targets' costates as the
   * prices, a Gauss-Newton step always leads downhill.
   */
  Merit(Stage[] base, Point[] targets, double @Nullable [] end, ErrorScale scale) {
    this.base = base;
    this.prices = targets;
    this.end = end;
    this.scale = scale;
  }

  /** Returns the merit of a window on the base's mesh. */
  double of(Stage[] window) {
    return of(window, k -> k);
  }

  /**
   * Returns the merit of a window with more steps, given where each of the base's nodes is in it.
   */
  double of(Stage[] window, IntUnaryOperator place) {
    double merit = costs(window, base[0].point());
    for (int k = 1; k < base.length; k++) {
      int node = place.applyAsInt(k);
      merit +=
          penalty(
              k, prices[k].costate(), window[node - 1].edge().arc().end(), window[node].state());
    }
    int last = base.length - 1;
    return end == null
        ? merit
        : merit + penalty(last, prices[last].leaving(), Stage.last(window).state(), end);
  }

  private double penalty(int k, double[] price, double[] reached, double[] wanted) {
    double[] variances = base[k].gain().prior().variances();
    double[] state = base[k].state();
    double sum = 0;
    for (int i = 0; i < state.length; i++) {
      // Where the std says nothing, a tenth of the state is far, and 1e-4 of its scale is near.
      double far = 0.1 * scale.size(i, state[i]);
      double near = 1e-4 * scale.of(i, state[i]);
      double variance = Math.max(near * near, Math.min(far * far, variances[i]));
      double defect = wanted[i] - reached[i];
      sum += defect * (price[i] + 0.5 * defect / variance);
    }
    return sum;
  }

  /**
   * Returns the costs of the rows and arcs, and the rise of the arrival cost from a point on it.
   */
  static double costs(Stage[] window, Point from) {
    Point first = window[0].point();
    double sum = 0;
    for (int i = 0; i < from.state().length; i++) {
      sum += (first.costate()[i] + from.costate()[i]) * (first.state()[i] - from.state()[i]) / 2;
    }
    for (Stage stage : window) {
      RowFit fit = stage.fit();
      Edge edge = stage.onward();
      sum += (fit == null ? 0 : fit.cost()) + (edge == null ? 0 : edge.arc().cost());
    }
    return sum;
  }

  /** Returns the same energy for the part before a node, without that node's row. */
  public static double energyUpTo(Stage[] window, int node, Point from) {
    Stage[] part = Arrays.copyOf(window, node + 1);
    part[node] = new Stage(null, window[node].point(), null, null, window[node].gain());
    return energy(part, from);
  }

  /**
   * Returns the energy of a solved and evaluated window, above that of a point on its arrival cost.
   * Pricing the defects makes its error one of second order in theirs.
   */
  public static double energy(Stage[] window, Point from) {
    double energy = costs(window, from);
    for (int k = 0; k + 1 < window.length; k++) {
      Arc arc = window[k].edge().arc();
      Point next = window[k + 1].point();
      for (int i = 0; i < arc.end().length; i++) {
        energy += next.costate()[i] * (next.state()[i] - arc.end()[i]);
      }
    }
    return energy;
  }
}
