package org.mortensen.internal.sequential;

import java.util.OptionalDouble;
import org.mortensen.internal.execution.Execution;
import org.mortensen.internal.model.Model;

/** Estimates from rows as they arrive, in bounded memory. Not thread-safe. */
public final class RowFilter {
  private RowFilter() {}

  /**
   * Starts the exact estimator.
   *
   * @param linearHold for each input, whether it is interpolated between rows or held
   * @param start the time of the prior; the first row's if empty
   * @param execution receives the warnings, of which there are boundedly many
   */
  public static RowFilter exact(
      Model model,
      boolean[] linearHold,
      OptionalDouble start,
      double tolerance,
      Execution execution) {
    throw new UnsupportedOperationException();
  }

  /** Starts the extended Kalman filter, with the arguments of {@link #exact}. */
  public static RowFilter ekf(
      Model model,
      boolean[] linearHold,
      OptionalDouble start,
      double tolerance,
      Execution execution) {
    throw new UnsupportedOperationException();
  }

  /**
   * Takes a row, at or after the last one's time. NaN marks a missing cell; a missing input keeps
   * its last value. If this throws, the filter is as it was before the call.
   *
   * @throws org.mortensen.run.BadInputException if the row cannot be used
   * @throws org.mortensen.run.NoSolutionException if the solve fails
   */
  public void add(double time, double[] outputs, double[] inputs) {
    throw new UnsupportedOperationException();
  }

  /** Returns the time of the estimate: NaN before the first row, unless a start was given. */
  public double time() {
    throw new UnsupportedOperationException();
  }

  /** Returns how many rows were taken. */
  public long rows() {
    throw new UnsupportedOperationException();
  }

  public double[] estimate() {
    throw new UnsupportedOperationException();
  }

  public double[] std() {
    throw new UnsupportedOperationException();
  }

  /** Returns the inverse of the Hessian of V at the estimate: n by n, row by row. */
  public double[] covariance() {
    throw new UnsupportedOperationException();
  }

  /** Returns the last row's normalised innovations, with NaN for its missing cells. */
  public double[] innovations() {
    throw new UnsupportedOperationException();
  }

  public Diagnostics diagnostics() {
    throw new UnsupportedOperationException();
  }

  /** Returns the estimated relative error of the estimates so far. */
  public double estimatedError() {
    throw new UnsupportedOperationException();
  }
}
