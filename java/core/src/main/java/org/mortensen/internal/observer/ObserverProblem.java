package org.mortensen.internal.observer;

import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.support.execution.Execution;

/**
 * What every part of a polynomial observer works with.
 *
 * @param gridError the relative error of the samples
 */
record ObserverProblem(
    Model model,
    Measurements measurements,
    ValueSource source,
    LeastSquares leastSquares,
    Execution execution,
    StateScale scale,
    Kinks kinks,
    double tolerance,
    double gridError) {

  /** Below this relative error, rounding decides. */
  private static final double ROUNDING = 1e-12;

  int states() {
    return model.states();
  }

  double start() {
    return measurements.start();
  }

  double end() {
    return measurements.end();
  }

  /**
   * Returns the relative error at which refinement aims: half of what the samples leave of the
   * tolerance, but no less than they can resolve.
   */
  double target() {
    return Math.max(ROUNDING, Math.max(tolerance - gridError, gridError) / 2);
  }

  /** Returns the output times strictly between two times. */
  double[] outputTimes(double from, double to) {
    return SortedTimes.between(measurements.outputTimes(), from, to);
  }
}
