package org.mortensen.internal.estimation;

import java.util.Optional;
import org.mortensen.internal.fit.ValueError;
import org.mortensen.internal.observer.PolynomialEstimate;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sequential.Diagnostics;
import org.mortensen.internal.solver.sequential.Evidence;
import org.mortensen.internal.solver.sequential.SequentialResult;

/** What a method itself yields: the estimate, its error, and what else comes with that method. */
record Filtered(
    Trajectory estimate,
    double error,
    Optional<PolynomialEstimate> fit,
    Optional<ValueError> valueError,
    double[][] innovations,
    Optional<Diagnostics> diagnostics,
    Optional<Evidence> evidence) {
  static Filtered of(Trajectory estimate, double error) {
    return new Filtered(
        estimate,
        error,
        Optional.empty(),
        Optional.empty(),
        new double[0][],
        Optional.empty(),
        Optional.empty());
  }

  static Filtered of(PolynomialEstimate fit, ValueError valueError) {
    return new Filtered(
        fit.estimate(),
        fit.estimatedError(),
        Optional.of(fit),
        Optional.of(valueError),
        new double[0][],
        Optional.empty(),
        Optional.empty());
  }

  static Filtered of(SequentialResult result) {
    return new Filtered(
        result.estimate(),
        result.estimatedError(),
        Optional.empty(),
        Optional.empty(),
        result.innovations(),
        result.diagnostics(),
        Optional.of(result.evidence()));
  }
}
