package org.mortensen.internal.estimation;

import java.util.Optional;
import org.mortensen.internal.observer.PolynomialEstimate;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sequential.Diagnostics;
import org.mortensen.internal.solver.sequential.SequentialResult;

/** What a method itself yields: the estimate, its error, and what else comes with that method. */
record Filtered(
    Trajectory estimate,
    double error,
    Optional<PolynomialEstimate> fit,
    double[][] innovations,
    Optional<Diagnostics> diagnostics) {
  static Filtered of(Trajectory estimate, double error) {
    return new Filtered(estimate, error, Optional.empty(), new double[0][], Optional.empty());
  }

  static Filtered of(PolynomialEstimate fit) {
    return new Filtered(
        fit.estimate(), fit.estimatedError(), Optional.of(fit), new double[0][], Optional.empty());
  }

  static Filtered of(SequentialResult result) {
    return new Filtered(
        result.estimate(),
        result.estimatedError(),
        Optional.empty(),
        result.innovations(),
        result.diagnostics());
  }
}
