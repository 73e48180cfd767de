package org.mortensen.internal.sequential;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.mortensen.internal.execution.Execution;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sample.Endpoint;
import org.mortensen.internal.sample.Sample;
import org.mortensen.internal.sample.SamplePoint;

/** One pass of a {@link Tracker} over a whole record. */
final class RecordPass {
  private static final int PROGRESS_ROWS = 64;
  private static final int FINAL_STEPS = 256;

  private final Layout layout;
  private final Effort effort;
  private final Execution execution;
  private final Tracker tracker;
  private final Timeline timeline;
  private final InnovationStatistics statistics;
  private final double[] times;
  private final double[][] states;
  private final double[][] std;
  private final double[][] innovations;

  /** Runs the pass. */
  RecordPass(
      Layout layout, Measurements measurements, Effort effort, boolean exact, Execution execution) {
    this.layout = layout;
    this.effort = effort;
    this.execution = execution;
    tracker = new Tracker(layout, effort, exact, Integer.MAX_VALUE, execution);
    times = measurements.outputTimes();
    timeline = new Timeline(layout, measurements, times);
    statistics = new InnovationStatistics(layout.variables.outputs());
    states = new double[times.length][];
    std = new double[times.length][];
    innovations = new double[layout.continuous ? 0 : times.length][];
    run(exact ? "exact" : "ekf");
  }

  private void run(String stage) {
    int next = 0;
    for (int k = 0; k < timeline.size(); k++) {
      if (k % PROGRESS_ROWS == 0) {
        execution.advance(stage, k, timeline.size());
      }
      Interval interval = timeline.interval(k);
      tracker.advance(List.of(interval), k == timeline.size() - 1);
      if (!layout.continuous) {
        statistics.add(interval.end(), tracker.innovations());
      }
      for (; next < times.length && times[next] <= interval.end(); next++) {
        states[next] = tracker.estimate.clone();
        std[next] = tracker.chain.end().std();
        if (!layout.continuous) {
          innovations[next] = tracker.innovations().clone();
        }
      }
    }
    execution.advance(stage, timeline.size(), timeline.size());
  }

  double estimatedError() {
    return tracker.estimatedError();
  }

  Trajectory estimate() {
    return new Trajectory(times, states, Optional.of(std));
  }

  /** Smooths the path, and hands over the warnings of the pass. */
  Trajectory smoothed() {
    double[][] all = tracker.smooth(effort.mesh());
    tracker.incidents().tell(execution::warn);
    double[][] wanted = new double[times.length][];
    Arrays.setAll(wanted, k -> all[timeline.indexOf(times[k])]);
    return new Trajectory(times, wanted, Optional.empty());
  }

  SequentialResult result() {
    double error = estimatedError();
    double[] covariance = tracker.chain.end().covariance();
    Trajectory smoothed = smoothed();
    Optional<Diagnostics> diagnostics =
        layout.continuous ? Optional.empty() : Optional.of(statistics.diagnostics());
    diagnostics.ifPresent(found -> found.warnings().forEach(execution::warn));
    return new SequentialResult(
        estimate(), smoothed, error, innovations, diagnostics, covariance, finalValue());
  }

  /** Lets go of all but the latest steps, which are enough to show the shape of V at the end. */
  private Function<Endpoint, Sample> finalValue() {
    tracker.chain.forget(Math.max(0, tracker.chain.size() - FINAL_STEPS));
    double scatter = IntStream.range(0, timeline.size()).mapToDouble(timeline::scatter).sum();
    double end = times[times.length - 1];
    EndpointSolver solver = new EndpointSolver(tracker);
    return endpoint -> solver.sample(new SamplePoint(end, endpoint), scatter);
  }
}
