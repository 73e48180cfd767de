package org.mortensen.internal.estimation;

import org.mortensen.internal.estimation.ValueSlice.Gaussian;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.observer.ContinuousKalman;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sequential.Sequential;
import org.mortensen.internal.solver.sequential.SequentialResult;
import org.mortensen.internal.support.execution.Execution;

/**
 * The extended Kalman filter of a record, continuous or discrete.
 *
 * @param last the estimate and covariance at the last time
 */
record KalmanRun(Filtered filtered, Gaussian last) {
  /** The run that measures another's error has a tolerance this much looser. */
  private static final double LOOSER = 30;

  /** Runs the filter. A continuous one leaves its error unmeasured, as NaN. */
  static KalmanRun of(Model model, Measurements record, double tolerance, Execution execution) {
    if (!record.continuous()) {
      SequentialResult result = Sequential.ekf(model, record, tolerance, execution);
      double[][] rows = result.estimate().states();
      return new KalmanRun(
          Filtered.of(result), new Gaussian(rows[rows.length - 1], result.covariance()));
    }
    double[] times = record.outputTimes();
    int n = model.states();

    double[] last = new double[n * n];
    Trajectory filtered =
        ContinuousKalman.collect(
            model,
            record,
            times,
            tolerance,
            execution,
            (row, estimate, covariance) -> {
              if (row == times.length - 1) {
                System.arraycopy(covariance, 0, last, 0, n * n);
              }
            });
    return new KalmanRun(
        Filtered.of(filtered, Double.NaN), new Gaussian(filtered.states()[times.length - 1], last));
  }

  /** Runs the filter, and bounds a continuous one's error by its distance from a looser run. */
  static KalmanRun withError(
      Model model, Measurements record, double tolerance, Execution execution) {
    if (!record.continuous()) {
      return of(model, record, tolerance, execution);
    }
    KalmanRun run = of(model, record, tolerance / LOOSER, execution);
    Trajectory fine = run.filtered().estimate();
    double[][] loose = of(model, record, tolerance, execution).filtered().estimate().states();
    double miss = 0;
    double size = Double.MIN_NORMAL;
    for (int row = 0; row < loose.length; row++) {
      for (int i = 0; i < loose[row].length; i++) {
        miss += Math.pow(loose[row][i] - fine.states()[row][i], 2);
        size += Math.pow(fine.states()[row][i], 2);
      }
    }
    return new KalmanRun(Filtered.of(fine, Math.sqrt(miss / size)), run.last());
  }
}
