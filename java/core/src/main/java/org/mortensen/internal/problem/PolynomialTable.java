package org.mortensen.internal.problem;

import java.util.Arrays;
import java.util.Optional;
import org.mortensen.internal.model.Formula;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.observer.PolynomialSettings;
import org.mortensen.internal.observer.PolynomialSettings.Frame;
import org.mortensen.internal.observer.PolynomialSettings.Radius;

/** Reads {@code [method.polynomial]}. */
final class PolynomialTable {
  private static final int MAX_TIME_NODES = 2000;
  private static final int MAX_SPACE_SAMPLES = 10_000;
  private static final int MAX_CROSS = 200;

  private PolynomialTable() {}

  static PolynomialSettings read(Table table, Variables variables, StateFormulas formulas) {
    table.allowOnly(
        "frame",
        "time_nodes",
        "space_samples",
        "time_degree",
        "cross",
        "weights",
        "radius",
        "radius_std",
        "ridge",
        "lasso");
    boolean fixed = table.choice("frame", "moving", "fixed").orElse("moving").equals("fixed");
    double ridge = penalty(table, "ridge");
    double lasso = penalty(table, "lasso");
    if (ridge > 0 && lasso > 0) {
      throw table.error("lasso", "a fit takes one penalty. Remove either ridge or lasso");
    }
    if (table.has("radius_std") && table.has("radius")) {
      throw table.error("radius_std", "a box has one size. Remove either radius or radius_std");
    }
    if (table.has("radius_std") && lasso > 0 && !fixed) {
      throw table.error(
          "lasso",
          "radius_std already keeps only the terms that pay. Remove lasso, or give radius");
    }
    return new PolynomialSettings(
        fixed ? Frame.FIXED : Frame.MOVING,
        table.integer("time_nodes", 1, MAX_TIME_NODES),
        table.integer("space_samples", 1, MAX_SPACE_SAMPLES),
        table.integer("time_degree", 0, MAX_TIME_NODES),
        table.integer("cross", 2, MAX_CROSS),
        weights(table),
        table.has("radius") ? Optional.of(radius(table, variables, formulas)) : Optional.empty(),
        table.positive("radius_std"),
        ridge,
        lasso);
  }

  private static double penalty(Table table, String key) {
    double weight = table.number(key).orElse(0);
    if (weight < 0) {
      throw table.error(key, "this must be 0 or more");
    }
    return weight;
  }

  private static Optional<double[]> weights(Table table) {
    Optional<double[]> weights = table.numbers("weights");
    if (weights.isPresent()) {
      double[] given = weights.get();
      if (given.length != 3
          || Arrays.stream(given).anyMatch(weight -> weight < 0)
          || Arrays.stream(given).allMatch(weight -> weight == 0)) {
        throw table.error(
            "weights",
            "give the weights of the value, the gradient and the Hessian: three numbers, none"
                + " below 0 and at least one above, such as [1, 1, 0.5]");
      }
    }
    return weights;
  }

  private static Radius radius(Table table, Variables variables, StateFormulas formulas) {
    Formula formula = formulas.byState(table, "radius", 0);
    return (time, centre) -> {
      double[] radius = formula.at(time, centre);
      for (int i = 0; i < radius.length; i++) {
        if (radius[i] <= 0) {
          throw table.error(
              "radius",
              "every state needs a radius above 0, but that of "
                  + variables.states().get(i)
                  + " is "
                  + (float) radius[i]
                  + " at t = "
                  + (float) time
                  + ". Give it one, such as \"max(0.1, ...)\"");
        }
      }
      return radius;
    };
  }
}
