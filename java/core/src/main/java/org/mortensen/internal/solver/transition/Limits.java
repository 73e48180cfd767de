package org.mortensen.internal.solver.transition;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.model.Continuation.Gap;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.model.Variables;

/**
 * The bounds that paths keep to. They are the model's, but for one at which a slope is infinite, as
 * that of sqrt(x) is at 0. A path that rests there has no multipliers, so that bound is moved a
 * little inside, if a disturbance can keep the state there.
 *
 * @param gaps from such a limit to its bound, or from a bound to an infinite slope at 0 beyond it
 */
public record Limits(double[] min, double[] max, List<Gap> gaps) {
  /**
   * That move, as a share of the prior's reach. It was set on the cascaded tanks: a larger one
   * biases an empty level, and a smaller one leaves a steeper slope for the steps.
   */
  private static final double MARGIN = 2e-3;

  /** The slopes are compared at these shares. A square root's differ a hundredfold. */
  private static final double NEAR = 1e-10;

  private static final double LESS_NEAR = 1e-6;
  private static final double STEEPER = 3;

  static Limits of(Model model) {
    Variables variables = model.variables();
    double[] min = variables.assumptions().min().clone();
    double[] max = variables.assumptions().max().clone();
    if (!variables.assumptions().isBounded()) {
      return new Limits(min, max, List.of());
    }
    boolean[] movable = movable(model);
    Evaluator evaluator = model.evaluator(2);
    List<Gap> gaps = new ArrayList<>();
    for (int i = 0; i < min.length; i++) {
      for (int sign = 1; sign >= -1; sign -= 2) {
        double[] side = sign > 0 ? min : max;
        double bound = side[i];
        if (!Double.isFinite(bound)) {
          continue;
        }
        double reach = sign * Math.min(reach(variables, i, bound), max[i] - min[i]);
        if (movable[i] && isRoot(model, evaluator, i, bound, reach)) {
          side[i] += MARGIN * reach;
          gaps.add(new Gap(i, side[i], bound));
        } else if (sign * bound > 0
            && isRoot(model, evaluator, i, 0, sign * reach(variables, i, 0))) {
          gaps.add(new Gap(i, bound, 0));
        }
      }
    }
    return new Limits(min, max, gaps);
  }

  private static double reach(Variables variables, int state, double from) {
    return Math.max(Math.abs(variables.mean()[state] - from), variables.std()[state]);
  }

  /** Returns a state that a min of 0 would keep off an infinite slope, if there is one. Slow. */
  public static Optional<String> wanted(Dynamics dynamics) {
    Model model = dynamics.given;
    Variables variables = model.variables();
    boolean[] movable = movable(model);
    Evaluator evaluator = model.evaluator(2);
    for (int i = 0; i < dynamics.n; i++) {
      double reach = reach(variables, i, 0);
      if (movable[i] && dynamics.limits.min[i] < 0 && isRoot(model, evaluator, i, 0, reach)) {
        return Optional.of(variables.states().get(i));
      }
    }
    return Optional.empty();
  }

  private static boolean[] movable(Model model) {
    int n = model.states();
    boolean[] movable = new boolean[n];
    Arrays.fill(movable, n - model.variables().estimatedParameters(), n, true);
    SparsityPattern pattern = model.jacobianPattern();
    for (int e = 0; e < pattern.size(); e++) {
      int disturbance = pattern.columns()[e] - n;
      if (disturbance >= 0 && model.variables().disturbanceStd()[disturbance] > 0) {
        movable[pattern.rows()[e]] = true;
      }
    }
    return movable;
  }

  /**
   * Returns whether a slope grows without limit towards a bound while its value settles. A value
   * that grows too, as a logarithm does, keeps the path away by itself.
   */
  private static boolean isRoot(
      Model model, Evaluator evaluator, int state, double bound, double reach) {
    Variables variables = model.variables();
    double[] point = new double[model.states()];
    // A mean or an input of 0 could hide the term.
    Arrays.setAll(point, i -> variables.mean()[i] + variables.std()[i] / (3 + i));
    double[] inputs = new double[evaluator.inputs().length];
    Arrays.fill(inputs, 1);
    for (int lane = 0; lane < 2; lane++) {
      point[state] = bound + (lane == 0 ? NEAR : LESS_NEAR) * reach;
      evaluator.load(lane, 1, inputs, point, point.length);
    }
    evaluator.evaluate(Order.JACOBIAN, 2);
    SparsityPattern pattern = model.jacobianPattern();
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
