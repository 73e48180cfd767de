package org.mortensen.cli;

import java.io.IOException;
import java.util.List;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.estimation.results.TableWriter;
import org.mortensen.internal.record.Trajectory;

/**
 * What one method made of one case of a sweep. A figure that does not exist is NaN.
 *
 * @param status {@code done}, {@code missed} (the tolerance) or {@code failed}
 * @param rmsError the root mean square of estimate minus truth, over all times and states
 * @param relativeError that, over the root mean square of the truth
 * @param rmsSigmas the same as {@code rmsError}, with each difference divided by its std
 * @param message why the run missed or failed, and its warnings
 */
record SweepOutcome(
    String status,
    double rmsError,
    double relativeError,
    double rmsSigmas,
    double estimatedError,
    int samples,
    double seconds,
    String message) {

  static final List<String> COLUMNS =
      List.of(
          "status",
          "rms_error",
          "relative_error",
          "rms_sigmas",
          "estimated_error",
          "samples",
          "seconds",
          "message");

  static SweepOutcome of(Estimation run, double seconds) {
    double squares = 0;
    double truthSquares = 0;
    double sigmas = 0;
    long count = 0;
    Trajectory estimate = run.estimate();
    double[][] truth = run.measurements().truth().map(Trajectory::states).orElse(new double[0][]);
    for (int k = 0; k < truth.length; k++) {
      for (int i = 0; i < truth[k].length; i++, count++) {
        double error = estimate.states()[k][i] - truth[k][i];
        double std = estimate.std().isPresent() ? estimate.std().get()[k][i] : Double.NaN;
        squares += error * error;
        truthSquares += truth[k][i] * truth[k][i];
        sigmas += (error / std) * (error / std);
      }
    }
    String shortfall = run.shortfall().map(cause -> cause + ". ").orElse("");
    return new SweepOutcome(
        run.shortfall().isPresent() ? "missed" : "done",
        Math.sqrt(squares / (double) count),
        Math.sqrt(squares / truthSquares),
        Math.sqrt(sigmas / (double) count),
        run.estimatedError(),
        run.samples(),
        seconds,
        (shortfall + String.join(" | ", run.warnings())).strip());
  }

  static SweepOutcome failed(String cause, double seconds) {
    return new SweepOutcome(
        "failed", Double.NaN, Double.NaN, Double.NaN, Double.NaN, 0, seconds, cause);
  }

  boolean done() {
    return status.equals("done");
  }

  /** Adds a cell for each of the {@link #COLUMNS}, and ends the row. */
  void writeTo(TableWriter table) throws IOException {
    table.text(status).numbers(rmsError, relativeError, rmsSigmas, estimatedError);
    table.text(Integer.toString(samples)).numbers(Math.rint(seconds * 1000) / 1000);
    table.text(message).endRow();
  }
}
