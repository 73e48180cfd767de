package org.mortensen.internal.problem;

import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.observer.PolynomialSettings;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.bdf4.SolverSettings.Solver;

/**
 * What {@code [method]} asks for.
 *
 * @param tolerance the relative error of the result
 * @param bdf4 whether the paper's scheme is asked for by name
 * @param steps the number of BDF4 steps, where the user fixes it
 * @param search whether to look for lower minima than the one that starts at the prior
 */
public record MethodSettings(
    Optional<Method> name,
    double tolerance,
    boolean bdf4,
    SolverSettings.Solver solver,
    OptionalInt steps,
    boolean search,
    Optional<PolynomialSettings> polynomial) {
  private static final double DEFAULT_TOLERANCE = 1e-5;
  private static final int FEWEST_STEPS = 4;
  private static final int MOST_STEPS = 1_000_000;

  static MethodSettings read(Table table, Variables variables, StateFormulas formulas) {
    table.allowOnly("name", "tolerance", "scheme", "solver", "steps", "search", "polynomial");
    double tolerance = table.positive("tolerance").orElse(DEFAULT_TOLERANCE);
    if (tolerance >= 1) {
      throw table.error("tolerance", "this is a relative error, so it must be below 1. Try 1e-5");
    }
    String solver = table.choice("solver", "newton", "gradient").orElse("newton");
    return new MethodSettings(
        table
            .choice("name", "equation", "minimize", "exact", "ekf")
            .map(name -> Method.valueOf(name.toUpperCase(Locale.ROOT))),
        tolerance,
        table.choice("scheme", "auto", "bdf4").filter("bdf4"::equals).isPresent(),
        Solver.valueOf(solver.toUpperCase(Locale.ROOT)),
        table.integer("steps", FEWEST_STEPS, MOST_STEPS),
        table.flag("search").orElse(true),
        table.has("polynomial")
            ? Optional.of(PolynomialTable.read(table.table("polynomial"), variables, formulas))
            : Optional.empty());
  }
}
