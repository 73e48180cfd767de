package org.mortensen.internal.estimation;

import java.util.Optional;
import org.mortensen.internal.model.Assumptions;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;

/** Picks a method that honours every key of a problem, or says why there is none. */
public final class MethodChoice {
  private MethodChoice() {}

  /** Warns if the method is not the one asked for, or else the record's default. */
  public static Method of(
      ProblemDefinition problem, RunOptions options, boolean continuous, Execution execution) {
    Method asked =
        options
            .method()
            .or(problem.method()::name)
            .orElse(continuous ? Method.EQUATION : Method.EXACT);
    Assumptions assumptions = problem.model().variables().assumptions();
    if (continuous && !assumptions.fitted().isEmpty()) {
      throw new BadInputException(
          problem.source()
              + ": fit = true needs discrete sampling, since a continuous signal has no likelihood."
              + " Set sampling = \"discrete\" in [data], or give that std a value");
    }
    boolean runs = problem.layout().arrangement().run().isPresent();
    Optional<String> several = Optional.of("run in [data]").filter(key -> runs);
    if (asked == Method.EKF) {
      requireFilterable(problem, assumptions.nonsmoothKeys(), "");
      if (continuous) {
        requireFilterable(
            problem, assumptions.eventKeys().or(() -> several), "with continuous sampling, ");
      }
      return asked;
    }
    Optional<String> keys = problem.model().variables().roughKeys().or(() -> several);
    if (keys.isEmpty() || asked == Method.EXACT || !continuous) {
      return asked;
    }
    execution.warn(
        "the method exact is used instead of "
            + asked.label()
            + ": with "
            + keys.get()
            + ", V is not smooth enough for a polynomial");
    return Method.EXACT;
  }

  private static void requireFilterable(
      ProblemDefinition problem, Optional<String> keys, String when) {
    if (keys.isPresent()) {
      throw new BadInputException(
          "%s: %sthe extended Kalman filter cannot honour %s. Use the method exact, or remove those keys"
              .formatted(problem.source(), when, keys.get()));
    }
  }
}
