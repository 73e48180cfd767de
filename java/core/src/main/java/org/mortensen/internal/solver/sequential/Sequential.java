package org.mortensen.internal.solver.sequential;

import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.support.execution.Execution;

/** Runs over a whole record, discrete or continuous. Warnings go to the execution. */
public final class Sequential {
  private static final int ATTEMPTS = 3;

  private Sequential() {}

  /** Returns the minimiser of V at each output time. */
  public static SequentialResult exact(
      Model model,
      Measurements measurements,
      double tolerance,
      boolean search,
      Execution execution) {
    Dynamics dynamics = new Dynamics(model, measurements.continuous());
    return estimate(
        dynamics,
        measurements,
        Effort.estimating(tolerance, dynamics).searching(search),
        execution);
  }

  /** Returns the extended Kalman filter of a discrete record. */
  public static SequentialResult ekf(
      Model model, Measurements measurements, double tolerance, Execution execution) {
    Dynamics dynamics = new Dynamics(model, measurements.continuous());
    return estimate(dynamics, measurements, Effort.filtering(tolerance), execution);
  }

  /** Returns the minimum-energy path given all the data, at the output times. */
  public static Trajectory smooth(
      Model model,
      Measurements measurements,
      double tolerance,
      boolean search,
      Execution execution) {
    return smooth(
        model, measurements, Effort.solving(tolerance, false, 1).searching(search), execution);
  }

  /** Returns that path with bounded effort: it fails at the first row that is hard to solve. */
  public static Trajectory smoothQuickly(
      Model model, Measurements measurements, double tolerance, Execution execution) {
    return smooth(model, measurements, Effort.solving(tolerance, false, Effort.QUICK), execution);
  }

  private static Trajectory smooth(
      Model model, Measurements measurements, Effort effort, Execution execution) {
    Dynamics dynamics = new Dynamics(model, measurements.continuous());
    return new RecordPass(dynamics, measurements, effort, "smoothing", execution).smoothed();
  }

  /** A pass learns of its errors only afterwards, so one that missed is repeated more carefully. */
  private static SequentialResult estimate(
      Dynamics dynamics, Measurements measurements, Effort first, Execution execution) {
    Effort effort = first;
    double missed = Double.POSITIVE_INFINITY;
    String name = first.relinearises() ? "exact" : "ekf";
    for (int attempt = 1; ; attempt++) {
      String stage = attempt == 1 ? name : name + ", pass " + attempt;
      RecordPass pass = new RecordPass(dynamics, measurements, effort, stage, execution);
      double error = pass.estimatedError();
      Effort next = effort.tightened(Math.min(30, 4 * error / first.path()));
      boolean helps = error < missed / 2 && next.path() < effort.path();
      if (error <= first.path() || attempt == ATTEMPTS || !helps || pass.obstructed()) {
        pass.warn();
        return pass;
      }
      missed = error;
      effort = next;
    }
  }
}
