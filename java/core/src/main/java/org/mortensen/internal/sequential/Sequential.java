package org.mortensen.internal.sequential;

import java.util.List;
import org.mortensen.internal.execution.Execution;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sample.Sample;
import org.mortensen.internal.sample.SamplePoint;

/** Runs over a whole record, discrete or continuous. Warnings go to the execution. */
public final class Sequential {
  private Sequential() {}

  /** Returns the minimiser of V at each output time. */
  public static SequentialResult exact(
      Model model, Measurements measurements, double tolerance, Execution execution) {
    throw new UnsupportedOperationException();
  }

  /** Returns the extended Kalman filter of a discrete record. */
  public static SequentialResult ekf(
      Model model, Measurements measurements, double tolerance, Execution execution) {
    throw new UnsupportedOperationException();
  }

  /** Returns the minimum-energy path given all the data, at the output times. */
  public static Trajectory smooth(
      Model model, Measurements measurements, double tolerance, Execution execution) {
    throw new UnsupportedOperationException();
  }

  /** Returns a sample of V for each point, in order. */
  public static List<Sample> sample(
      Model model,
      Measurements measurements,
      double tolerance,
      List<SamplePoint> points,
      Execution execution) {
    throw new UnsupportedOperationException();
  }
}
