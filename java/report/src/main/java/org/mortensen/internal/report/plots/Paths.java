package org.mortensen.internal.report.plots;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.record.Trajectory;

/**
 * The paths that a run has to show.
 *
 * @param inDrawingOrder all of them, with broken lines on top, so that each shows where they agree
 */
record Paths(
    TimeAxis time,
    Curve estimate,
    Optional<Curve> smoothed,
    Optional<Curve> forecast,
    List<Curve> inDrawingOrder) {
  static Paths of(Estimation run) {
    List<Curve> curves = new ArrayList<>();
    TimeAxis time = new TimeAxis(run.measurements());
    Optional<Curve> smoothed = run.smoothed().map(time::place).map(Curve::smoothed);
    if (smoothed.isPresent()) {
      curves.add(smoothed.get());
    }
    Curve estimate = Curve.estimate(time.place(run.estimate()));
    curves.add(estimate);
    if (run.ekf().isPresent()) {
      curves.add(Curve.kalman(time.place(run.ekf().get())));
    }
    Optional<Trajectory> truth = run.measurements().truth();
    if (truth.isPresent()) {
      curves.add(Curve.truth(truth.get()));
    }
    Optional<Curve> forecast = run.forecast().map(time::placeAfter).map(Curve::forecast);
    forecast.ifPresent(curves::add);
    return new Paths(time, estimate, smoothed, forecast, curves);
  }
}
