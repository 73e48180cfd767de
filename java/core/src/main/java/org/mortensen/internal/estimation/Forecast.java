package org.mortensen.internal.estimation;

import java.util.Arrays;
import java.util.Optional;
import org.mortensen.internal.estimation.ValueSlice.Gaussian;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.InputHistory;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Rows;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.record.simulation.Breakpoints;
import org.mortensen.internal.solver.sequential.Sequential;
import org.mortensen.internal.solver.sequential.SequentialResult;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.NoSolutionException;

/**
 * The minimiser of V after the last reading. Nothing pulls on the path there, so it is the
 * undisturbed model from the last estimate, and its std is the Kalman prediction's. Only a bound
 * that it meets makes it more.
 */
public final class Forecast {
  private static final int MOST_STEPS = 1000;

  private Forecast() {}

  /** Returns the times from the end of a record on, about as far apart as its rows. */
  public static double[] times(double end, double span, double spacing) {
    long steps = Math.max(1, Math.min(MOST_STEPS, spacing > 0 ? Math.round(span / spacing) : 10));
    double[] times = new double[(int) steps + 1];
    Arrays.setAll(times, k -> end + span * k / steps);
    return Arrays.stream(times).distinct().toArray();
  }

  static Trajectory of(
      Model model,
      Measurements record,
      Gaussian last,
      double span,
      double tolerance,
      Execution execution) {
    double[] past = record.parts().get(record.parts().size() - 1).outputTimes();
    double[] steps = new double[past.length - 1];
    Arrays.setAll(steps, k -> past[k + 1] - past[k]);
    Arrays.sort(steps);
    double end = record.end();
    double[] times = times(end, span, steps.length == 0 ? 0 : steps[steps.length / 2]);
    double[] breakpoints =
        Breakpoints.union(record.signals().laterBreakpoints(), model.breakpoints(end, end + span));
    Rows none =
        new Rows(
            new double[0],
            new double[0][],
            new int[0][],
            new double[0][],
            new boolean[0],
            new double[0]);
    Measurements future =
        new Measurements(false, end, times, new Later(record, breakpoints), none, Optional.empty());
    Model onward = model.with(model.variables().startingFrom(last.mean(), last.covariance()));
    Execution quiet = execution.withoutWarnings();
    SequentialResult result =
        model.variables().assumptions().isBounded()
            ? Sequential.exact(onward, future, tolerance, false, quiet)
            : Sequential.ekf(onward, future, tolerance, quiet);
    if (!(result.estimatedError() <= Math.max(tolerance, Pipeline.USABLE))) {
      throw new NoSolutionException("the model magnifies its numerical error too much. Shorten it");
    }
    return result.estimate();
  }

  /** The inputs after the record: those of any later rows of its file, and then the last. */
  private record Later(Measurements record, double[] breakpoints) implements Signals {
    @Override
    public void inputs(double time, double[] into) {
      boolean tabulated = record.continuous() && record.truth().isPresent();
      record.signals().inputs(tabulated ? record.end() : time, into);
    }

    @Override
    public void outputs(double time, double[] into) {
      Arrays.fill(into, Double.NaN);
    }

    @Override
    public double[] impulses(double time) {
      return time > record.end() ? record.signals().impulses(time) : NO_IMPULSES;
    }

    @Override
    public InputHistory history(int input) {
      return record.signals().history(input);
    }

    @Override
    public String fingerprint() {
      return record.signals().fingerprint();
    }
  }
}
