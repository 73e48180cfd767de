package org.mortensen.internal.solver.sequential;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Spreads;
import org.mortensen.internal.solver.cost.Misfit;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.Interval;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;

/** Estimates from rows as they arrive, in bounded memory. Not thread-safe. */
public final class RowFilter {
  /** The memory for the steps that can still be linearised again. */
  private static final long HISTORY_BYTES = 40L << 20;

  private static final int[] ONCE_EACH = {};

  private final Model model;
  private final double[] outputStd;
  private final boolean[] linearHold;
  private final Minima minima;
  private final Misfit misfit;
  private double normalisers;
  private final InnovationStatistics statistics;
  private final Consumer<String> warnings;

  private final double start;
  private StreamInputs signals;

  /** Whether the next row is the first of another run. */
  private boolean restarts;

  private double time;
  private long rows;

  private RowFilter(
      Model model,
      boolean[] linearHold,
      OptionalDouble start,
      Function<Dynamics, Effort> efforts,
      Execution execution) {
    this.model = model;
    this.linearHold = linearHold.clone();
    outputStd = model.variables().outputStd();
    Dynamics dynamics = new Dynamics(model, false);
    Effort effort = efforts.apply(dynamics);
    minima = new Minima(dynamics, effort, HISTORY_BYTES, Tracker.Client.STREAM, execution);
    misfit = new Misfit(model, 1);
    signals = new StreamInputs(model, this.linearHold);
    this.start = start.orElse(Double.NaN);
    statistics = new InnovationStatistics(model.variables());
    warnings = execution::warn;
    time = start.orElse(Double.NaN);
  }

  /**
   * Starts the exact estimator.
   *
   * @param linearHold for each input, whether it is interpolated between rows or held
   * @param start the time of the prior; the first row's if empty
   * @param search whether to look for lower minima
   * @param execution receives the warnings, of which there are boundedly many
   */
  public static RowFilter exact(
      Model model,
      boolean[] linearHold,
      OptionalDouble start,
      double tolerance,
      boolean search,
      Execution execution) {
    return new RowFilter(
        model,
        linearHold,
        start,
        dynamics -> Effort.estimating(tolerance, dynamics).searching(search),
        execution);
  }

  /** Starts the extended Kalman filter, with the arguments of {@link #exact}. */
  public static RowFilter ekf(
      Model model,
      boolean[] linearHold,
      OptionalDouble start,
      double tolerance,
      Execution execution) {
    return new RowFilter(
        model, linearHold, start, dynamics -> Effort.filtering(tolerance), execution);
  }

  /**
   * Takes a row, at or after the last one's time. NaN marks a missing cell; a missing input keeps
   * its last value. If this throws, the filter is as it was before the call.
   *
   * @throws BadInputException if the row cannot be used
   * @throws org.mortensen.run.NoSolutionException if the solve fails
   */
  public void add(double time, double[] outputs, double[] inputs) {
    requireUsable(time, outputs, inputs);
    double from = Double.isNaN(this.time) ? time : this.time;
    double[] now = signals.filled(time, inputs);
    double[] std = std(time, outputs, now);
    Row row = new Row(time, outputs.clone(), std, now, Row.UNWANTED);
    List<Interval> intervals = signals.intervals(from, row);
    if (restarts) {
      Interval.Forcing forcing = intervals.get(0).forcing();
      intervals.add(0, new Interval(from, forcing, row.blankAt(from), Interval.Kind.RESTART));
    }
    minima.advance(intervals, false);
    signals.commit(time);
    normalisers += misfit.logNormaliser(outputs, ONCE_EACH);
    for (int j = 0; std != outputStd && j < std.length; j++) {
      normalisers += Double.isNaN(outputs[j]) ? 0 : Math.log(std[j] / outputStd[j]);
    }
    this.time = time;
    rows++;
    restarts = false;
    statistics.add(time, minima.leader().misfits());
    minima.warnings.tell(warnings);
  }

  private void requireUsable(double next, double[] outputs, double[] inputs) {
    if (outputs.length != model.outputs() || inputs.length != model.inputs()) {
      throw new BadInputException(
          "the row has %s outputs and %s inputs, but the model has %s and %s: give NaN for a missing value"
              .formatted(outputs.length, inputs.length, model.outputs(), model.inputs()));
    }
    if (!Double.isFinite(next) || hasInfinity(outputs) || hasInfinity(inputs)) {
      throw new BadInputException(
          "the row has an infinite value or no time: give a finite time, and NaN for a missing value");
    }
    if (next < time) {
      throw new BadInputException(
          "the row at t = %s comes after the estimate has reached t = %s: a stream must be in order of time, so sort the rows or pass them as a file"
              .formatted(Warnings.number(next, 15), Warnings.number(time, 15)));
    }
  }

  private static boolean hasInfinity(double[] values) {
    for (double value : values) {
      if (Double.isInfinite(value)) {
        return true;
      }
    }
    return false;
  }

  private double[] std(double next, double[] outputs, double[] inputs) {
    Spreads spreads = model.variables().experiment().spreads();
    if (!spreads.vary()) {
      return outputStd;
    }
    double[] std = new double[outputs.length];
    spreads.at(next, inputs, std);
    for (int j = 0; j < std.length; j++) {
      if (!Double.isNaN(outputs[j]) && !Spreads.isUsable(std[j])) {
        throw new BadInputException(Spreads.unusable(model.variables().outputs().get(j), std[j]));
      }
      std[j] = Double.isNaN(outputs[j]) ? 1 : std[j] * outputStd[j];
    }
    return std;
  }

  /**
   * Lets the next row begin another run, with its own clock and inputs. The states start from their
   * prior again, and the estimated parameters go on.
   */
  public void startRun() {
    signals = new StreamInputs(model, linearHold);
    restarts = rows > 0;
    time = start;
  }

  /** Returns the time of the estimate: NaN before the first row, unless a start was given. */
  public double time() {
    return time;
  }

  /** Returns how many rows were taken. */
  public long rows() {
    return rows;
  }

  public double[] estimate() {
    return minima.estimate();
  }

  public double[] std() {
    return minima.leader().std().clone();
  }

  /** Returns the inverse of the Hessian of V at the estimate: n by n, row by row. */
  public double[] covariance() {
    return minima.leader().covarianceMatrix();
  }

  /** Returns the last row's normalised innovations, with NaN for its missing cells. */
  public double[] innovations() {
    return minima.leader().innovations().clone();
  }

  /**
   * Returns the evidence of the rows so far, and warns of a close rival. It takes a pass over them.
   */
  public Evidence evidence() {
    Evidence evidence = minima.evidence(0, normalisers);
    minima.warnings.tell(warnings);
    return evidence;
  }

  public Diagnostics diagnostics() {
    return statistics.diagnostics();
  }

  /** Returns the estimated relative error of the estimates so far. */
  public double estimatedError() {
    return minima.estimatedError();
  }
}
