package org.mortensen.internal.observer;

import org.mortensen.internal.record.Trajectory;

/** The two ways from the polynomial to the estimate. */
enum Readout {
  EQUATION,
  MINIMIZE;

  /** Returns the estimate and its std at the output times, or throws a {@link Breakdown}. */
  Trajectory apply(ObserverProblem problem, Approximation approximation) {
    return problem
        .execution()
        .timed(
            "observer",
            () ->
                this == EQUATION
                    ? new ObserverEquation(problem, approximation).integrate()
                    : new PolynomialMinimiser(problem, approximation.polynomial()).track());
  }
}
