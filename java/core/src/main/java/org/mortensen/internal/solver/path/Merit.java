package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.transition.Arc;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * The energy of an evaluated window, as an augmented Lagrangian: the costs of its rows and arcs,
 * and for each defect d the costate's price lambda . d and half the squares of d over a std. The
 * way from a state back to its bounds counts as a defect too.
 */
public final class Merit {
  /** The defects' prices may offset this share of the costs. */
  private static final double MOST_CREDIT = 0.5;

  private final Bounds bounds;
  private final Stage[] base;
  private final Point[] prices;
  private final double @Nullable [] end;
  private final ErrorScale scale;

  /**
   * Sets up the merit of the trials along one Newton step. With its targets' costates as the
   * prices, a Gauss-Newton step always leads downhill.
   */
  Merit(PathSolver solver, Stage[] base, Point[] targets, PathSolver.Goal goal) {
    bounds = solver.bounds;
    this.base = base;
    this.prices = targets;
    end = goal.end();
    scale = goal.scale();
  }

  /** Returns the merit of a window on the base's mesh. */
  double of(Stage[] window) {
    return of(window, k -> k);
  }

  /**
   * Returns the merit of a window with more steps, given where each of the base's nodes is in it.
   */
  double of(Stage[] window, IntUnaryOperator place) {
    double costs = costs(window, base[0].point());
    double merit = costs;
    for (int k = 1; k < base.length; k++) {
      int node = place.applyAsInt(k);
      merit +=
          penalty(
              k, prices[k].costate(), window[node - 1].edge().arc().end(), window[node].state());
    }
    for (int k = 0; !bounds.isEmpty() && k < base.length; k++) {
      double[] state = window[place.applyAsInt(k)].state();
      double[] price = new double[state.length];
      Point target = prices[k];
      Arrays.setAll(price, target::reaction);
      merit += penalty(k, price, state, bounds.snapped(state));
    }
    int last = base.length - 1;
    if (end != null) {
      merit += penalty(last, prices[last].leaving(), Stage.last(window).state(), end);
    }
    // A price holds only for small defects, and large ones could pay for any cost.
    return Math.max(merit, costs - 1 - MOST_CREDIT * Math.abs(costs));
  }

  private double penalty(int k, double[] price, double[] reached, double[] wanted) {
    double[] variances = base[k].gain().prior().free().variances();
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
    double sum = arrival(from, window[0].point());
    for (Stage stage : window) {
      sum += stage.cost();
    }
    return sum;
  }

  /** Returns the rise of an arrival cost from one point on it to another. */
  public static double arrival(Point from, Point to) {
    double sum = 0;
    for (int i = 0; i < from.state().length; i++) {
      sum += (to.costate()[i] + from.costate()[i]) * (to.state()[i] - from.state()[i]) / 2;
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
      energy += defectPrice(window[k].edge().arc(), window[k + 1].point());
    }
    return energy;
  }

  /**
   * Returns whether the defects make up little of that energy. A path that has run away to huge
   * states has short relative steps, and yet is no minimum.
   */
  public static boolean isSettled(Stage[] window, Point from) {
    double costs = costs(window, from);
    return Math.abs(energy(window, from) - costs) <= 1 + 0.1 * Math.abs(costs);
  }

  /** Returns the rise of V from an arc's end to the next node: exact on the arrival cost there. */
  public static double defectPrice(Arc arc, Point next) {
    double price = 0;
    for (int i = 0; i < arc.end().length; i++) {
      price += (next.costate()[i] + arc.endCostate()[i]) * (next.state()[i] - arc.end()[i]) / 2;
    }
    return price;
  }
}
