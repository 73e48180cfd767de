package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.Optional;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.model.Variables;

/**
 * The bounds that paths keep to. They are the model's, but for one at which a slope is infinite, as
 * that of sqrt(x) is at 0. A path that rests there has no multipliers, so that bound is moved a
 * little inside, if a disturbance can keep the state there.
 */
public record Limits(double[] min, double[] max) {
  /**
   * That move, as a share of the prior's reach. With a tenth of it, the steps of the cascaded tanks
   * leave the root's domain between their nodes.
   */
  private static final double MARGIN = 2e-3;

  /** The slopes are compared at these shares. A square root's differ a hundredfold. */
  private static final double NEAR = 1e-10;

  private static final double LESS_NEAR = 1e-6;
  private static final double STEEPER = 3;

  static Limits of(Dynamics dynamics) {
    Variables variables = dynamics.model.variables();
    double[] min = variables.assumptions().min().clone();
    double[] max = variables.assumptions().max().clone();
    boolean[] movable = movable(dynamics);
    Evaluator evaluator = null;
    for (int i = 0; i < dynamics.n; i++) {
      for (int sign = 1; movable[i] && sign >= -1; sign -= 2) {
        double[] side = sign > 0 ? min : max;
        if (Double.isFinite(side[i])) {
          evaluator = evaluator == null ? dynamics.model.evaluator(2) : evaluator;
          double reach = Math.max(Math.abs(variables.mean()[i] - side[i]), variables.std()[i]);
          reach = sign * Math.min(reach, max[i] - min[i]);
          side[i] += isRoot(dynamics, evaluator, i, side[i], reach) ? MARGIN * reach : 0;
        }
      }
    }
    return new Limits(min, max);
  }

  /** Returns a state that a min of 0 would keep off an infinite slope, if there is one. Slow. */
  public static Optional<String> wanted(Dynamics dynamics) {
    Variables variables = dynamics.model.variables();
    boolean[] movable = movable(dynamics);
    Evaluator evaluator = dynamics.model.evaluator(2);
    for (int i = 0; i < dynamics.n; i++) {
      double reach = Math.max(variables.mean()[i], variables.std()[i]);
      if (movable[i] && dynamics.limits.min[i] < 0 && isRoot(dynamics, evaluator, i, 0, reach)) {
        return Optional.of(variables.states().get(i));
      }
    }
    return Optional.empty();
  }

  private static boolean[] movable(Dynamics dynamics) {
    boolean[] movable = new boolean[dynamics.n];
    Arrays.fill(movable, dynamics.moving, dynamics.n, true);
    for (Correlations.Pair pair : dynamics.covariances) {
      for (int i : dynamics.forcing[pair.first()].states()) {
        movable[i] = true;
      }
    }
    return movable;
  }

  /**
   * Returns whether a slope grows without limit towards a bound while its value settles. A value
   * that grows too, as a logarithm does, keeps the path away by itself.
   */
  private static boolean isRoot(
      Dynamics dynamics, Evaluator evaluator, int state, double bound, double reach) {
    Variables variables = dynamics.model.variables();
    double[] point = new double[dynamics.n];
    // A mean or an input of 0 could hide the term.
    Arrays.setAll(point, i -> variables.mean()[i] + variables.std()[i] / (3 + i));
    double[] inputs = new double[evaluator.inputs().length];
    Arrays.fill(inputs, 1);
    for (int lane = 0; lane < 2; lane++) {
      point[state] = bound + (lane == 0 ? NEAR : LESS_NEAR) * reach;
      evaluator.load(lane, 1, inputs, point, point.length);
    }
    evaluator.evaluate(Order.JACOBIAN, 2);
    SparsityPattern pattern = dynamics.model.jacobianPattern();
    for (int e = 0; e < pattern.size(); e++) {
      double[] slopes = evaluator.jacobian()[e];
      double growth = Math.abs(slopes[0] / slopes[1]);
      if (pattern.columns()[e] == state
          && growth > STEEPER
          && growth < LESS_NEAR / NEAR / STEEPER) {
        return true;
      }
    }
    return false;
  }
}
