package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.Program;
import org.mortensen.internal.solver.transition.Dynamics.Group;

/**
 * The entries of a constant F Q F', which takes a costate to the rates' disturbance in one pass.
 */
record Diffusion(double[] values, int[] rows, int[] columns) {
  /** Returns it, unless F varies or the three factors in turn take fewer products. */
  static Optional<Diffusion> of(Dynamics dynamics) {
    Group[] forcing = dynamics.forcing;
    long factored =
        dynamics.covariances.length
            + 2L * Arrays.stream(forcing).mapToInt(f -> f.entries().length).sum();
    long multiplied =
        Arrays.stream(dynamics.covariances)
            .mapToLong(
                q ->
                    (long) forcing[q.first()].entries().length
                        * forcing[q.second()].entries().length)
            .sum();
    if (!dynamics.additive || multiplied > factored) {
      return Optional.empty();
    }
    Map<Integer, Double> constants = constantSlopes(dynamics.rates.program(Order.JACOBIAN));
    int n = dynamics.n;
    Map<Integer, Double> sums = new TreeMap<>();
    for (Correlations.Pair q : dynamics.covariances) {
      Group first = forcing[q.first()];
      Group second = forcing[q.second()];
      for (int a = 0; a < first.entries().length; a++) {
        for (int b = 0; b < second.entries().length; b++) {
          Double left = constants.get(first.entries()[a]);
          Double right = constants.get(second.entries()[b]);
          if (left == null || right == null) {
            return Optional.empty();
          }
          sums.merge(
              first.states()[a] * n + second.states()[b],
              q.coefficient() * left * right,
              Double::sum);
        }
      }
    }
    return Optional.of(
        new Diffusion(
            sums.values().stream().mapToDouble(Double::doubleValue).toArray(),
            sums.keySet().stream().mapToInt(at -> at / n).toArray(),
            sums.keySet().stream().mapToInt(at -> at % n).toArray()));
  }

  /** Returns the constant entries of a program's Jacobian, by their number. */
  private static Map<Integer, Double> constantSlopes(Program program) {
    Map<Integer, Double> constants = new HashMap<>();
    for (int k = 0; k < program.presetSlots().length; k++) {
      constants.put(
          program.presetSlots()[k] - program.layout().jacobian(), program.presetValues()[k]);
    }
    return constants;
  }
}
