package org.mortensen.internal.observer;

import java.util.Arrays;
import org.mortensen.internal.backend.LeastSquares;
import org.mortensen.internal.execution.Execution;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.sample.ValueSource;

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

  /** Returns the times strictly between two others at which the record jumps or kinks. */
  double[] kinks(double from, double to) {
    return between(measurements.signals().breakpoints(), from, to);
  }

  /** Returns the output times strictly between two times. */
  double[] outputTimes(double from, double to) {
    return between(measurements.outputTimes(), from, to);
  }

  /** Returns how many of the sorted times are at or before a time. */
  static int countUpTo(double[] sorted, double time) {
    int found = Arrays.binarySearch(sorted, time);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** Leaves out times that differ from an end only by rounding. */
  private static double[] between(double[] sorted, double from, double to) {
    double slack = 1e-9 * (to - from) + 8 * Math.ulp(Math.max(Math.abs(from), Math.abs(to)));
    int first = countUpTo(sorted, from + slack);
    return Arrays.copyOfRange(sorted, first, Math.max(first, countUpTo(sorted, to - slack)));
  }
}
