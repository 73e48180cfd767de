package org.mortensen.internal.record;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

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
 * @param runs the experiments of a record with a run column, and otherwise none. The output times
 *     are then those of one run after another, and the start, signals and rows are the last run's.
 */
public record Measurements(
    boolean continuous,
    double start,
    double[] outputTimes,
    Signals signals,
    Rows rows,
    Optional<Trajectory> truth,
    List<String> warnings,
    List<Run> runs) {
  /** Creates the record of one experiment. */
  public Measurements(
      boolean continuous,
      double start,
      double[] outputTimes,
      Signals signals,
      Rows rows,
      Optional<Trajectory> truth,
      List<String> warnings) {
    this(continuous, start, outputTimes, signals, rows, truth, warnings, List.of());
  }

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

  /** Returns the record of some named runs. */
  public static Measurements of(List<Run> runs) {
    List<Measurements> parts = runs.stream().map(Run::measurements).toList();
    Measurements last = parts.get(parts.size() - 1);
    return new Measurements(
        last.continuous,
        last.start,
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.outputTimes)).toArray(),
        last.signals,
        last.rows,
        Optional.empty(),
        parts.stream().flatMap(part -> part.warnings.stream()).toList(),
        runs);
  }

  /** Returns the record of each run, or else this one alone. */
  public List<Measurements> parts() {
    return runs.isEmpty() ? List.of(this) : runs.stream().map(Run::measurements).toList();
  }

  /** Returns the record with each of its {@link #parts} changed. */
  public Measurements map(UnaryOperator<Measurements> change) {
    return runs.isEmpty()
        ? change.apply(this)
        : of(runs.stream().map(r -> new Run(r.name(), change.apply(r.measurements()))).toList());
  }

  /** Returns the record of one experiment with other signals and rows. */
  public Measurements with(Signals otherSignals, Rows otherRows) {
    return new Measurements(
        continuous, start, outputTimes, otherSignals, otherRows, truth, warnings);
  }

  /** Returns the name of the run of each output time; nothing without a run column. */
  public List<String> runNames() {
    return runs.stream()
        .flatMap(r -> Collections.nCopies(r.measurements().outputTimes.length, r.name()).stream())
        .toList();
  }

  public double end() {
    return outputTimes[outputTimes.length - 1];
  }
}
