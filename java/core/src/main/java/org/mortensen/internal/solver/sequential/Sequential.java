package org.mortensen.internal.solver.sequential;

import java.util.List;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;

/** Runs over a whole record, discrete or continuous. Warnings go to the execution. */
public final class Sequential {
  private static final int ATTEMPTS = 3;

  private Sequential() {}

  /** Returns the minimiser of V at each output time. */
  public static SequentialResult exact(
      Model model, Measurements measurements, double tolerance, Execution execution) {
    return estimate(model, measurements, tolerance, true, execution);
  }

  /** Returns the extended Kalman filter of a discrete record. */
  public static SequentialResult ekf(
      Model model, Measurements measurements, double tolerance, Execution execution) {
    return estimate(model, measurements, tolerance, false, execution);
  }

  /** Returns the minimum-energy path given all the data, at the output times. */
  public static Trajectory smooth(
      Model model, Measurements measurements, double tolerance, Execution execution) {
    Layout layout = new Layout(model, measurements.continuous());
    Effort effort = Effort.solving(tolerance, false);
    return new RecordPass(layout, measurements, effort, true, execution).smoothed();
  }

  /** Returns a sample of V for each point, in order. */
  public static List<Sample> sample(
      Model model,
      Measurements measurements,
      double tolerance,
      List<SamplePoint> points,
      Execution execution) {
    return new SequentialValue(model, measurements, tolerance, execution).sample(points);
  }

  /** A pass learns of its errors only afterwards, so one that missed is repeated more carefully. */
  private static SequentialResult estimate(
      Model model,
      Measurements measurements,
      double tolerance,
      boolean exact,
      Execution execution) {
    Layout layout = new Layout(model, measurements.continuous());
    Effort effort = Effort.estimating(tolerance);
    double missed = Double.POSITIVE_INFINITY;
    for (int attempt = 1; ; attempt++) {
      RecordPass pass = new RecordPass(layout, measurements, effort, exact, execution);
      double error = pass.estimatedError();
      Effort next = effort.tightened(Math.min(30, 4 * error / tolerance));
      boolean helps = error < missed / 2 && next.mesh() < effort.mesh();
      if (error <= tolerance || attempt == ATTEMPTS || !helps || pass.obstructed()) {
        pass.warn();
        return pass;
      }
      missed = error;
      effort = next;
    }
  }
}
