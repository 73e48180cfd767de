package org.mortensen.internal.record;

import java.util.List;
import java.util.Optional;

/**
 * The record that a model is estimated from, read or simulated.
 *
 * @param continuous whether the misfit is an integral over {@code signals} or a sum over {@code
 *     rows}
 * @param start the time of the prior
 * @param outputTimes the increasing times at which the estimate is wanted; the last is the end
 * @param rows the data as rows; for a simulated continuous record, its values at the output times
 * @param truth the true states at the output times, where the record is simulated
 * @param warnings what was assumed or left out in reading the record, for the user
 */
public record Measurements(
    boolean continuous,
    double start,
    double[] outputTimes,
    Signals signals,
    Rows rows,
    Optional<Trajectory> truth,
    List<String> warnings) {

  /** Creates a record that needs no warning. */
  public Measurements(
      boolean continuous,
      double start,
      double[] outputTimes,
      Signals signals,
      Rows rows,
      Optional<Trajectory> truth) {
    this(continuous, start, outputTimes, signals, rows, truth, List.of());
  }

  public double end() {
    return outputTimes[outputTimes.length - 1];
  }
}
