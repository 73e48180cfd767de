package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.support.execution.Execution;

/** Runs over a whole record, discrete or continuous. Warnings go to the execution. */
public final class Sequential {
  private static final int ATTEMPTS = 3;

  /** A quick look gives a hard solve this share of the usual work. */
  private static final double QUICK = 0.1;

  /** A rough search stops at this many times of a continuous record, and at its own steps. */
  private static final int SEARCH_TIMES = 8;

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
    return smooth(model, measurements, Effort.solving(tolerance, false, QUICK), execution);
  }

  private static Trajectory smooth(
      Model model, Measurements measurements, Effort effort, Execution execution) {
    Dynamics dynamics = new Dynamics(model, measurements.continuous());
    return new RecordPass(dynamics, measurements, effort, "smoothing", execution).smoothed();
  }

  /** What a rough search of a continuous record found. */
  public record Survey(boolean switched, List<Evidence.Rival> rivals, List<String> warnings) {
    public static final Survey NONE = new Survey(false, List.of(), List.of());
  }

  /** Searches roughly for rivals of the minimum that starts at the prior, which BDF4 follows. */
  public static Survey survey(Model model, Measurements measurements, Execution execution) {
    Dynamics dynamics = new Dynamics(model, measurements.continuous());
    if (dynamics.isConvex()) {
      return Survey.NONE;
    }
    Effort effort = Effort.solving(1e-2, false, 1).searching(true);
    Minima minima = new Minima(dynamics, effort, Long.MAX_VALUE, Tracker.Client.STREAM, execution);
    Timeline timeline = new Timeline(model, measurements, Sequential::fewTimes);
    for (int k = 0; k < timeline.size(); k++) {
      minima.advance(timeline.leg(k), false);
    }
    minima.warnings.tell(ofTheRoughPass -> {});
    List<Evidence.Rival> rivals = minima.evidence(0, 0).rivals();
    List<String> warnings = new ArrayList<>();
    minima.warnings.tell(warnings::add);
    return new Survey(minima.hasSwitched(), rivals, warnings);
  }

  private static double[] fewTimes(Measurements run) {
    double[] times = run.outputTimes();
    return IntStream.rangeClosed(1, SEARCH_TIMES)
        .mapToDouble(k -> times[k * (times.length - 1) / SEARCH_TIMES])
        .distinct()
        .toArray();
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
