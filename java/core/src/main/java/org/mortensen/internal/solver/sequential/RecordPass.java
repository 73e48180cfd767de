package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;

/** One pass of a {@link Tracker} over a whole record. */
final class RecordPass implements SequentialResult {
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
  private final double[] covariance;
  private final double error;
  private @Nullable Trajectory smoothed;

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
    covariance = tracker.chain.end().covariance();
    error = tracker.estimatedError();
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

  /** Returns whether some row was left unsolved, which more care would not change. */
  boolean obstructed() {
    return tracker.incidents().obstructed();
  }

  /** Hands the warnings of this pass to the execution. */
  void warn() {
    tracker.incidents().tell(execution::warn);
    diagnostics().ifPresent(found -> found.warnings().forEach(execution::warn));
  }

  @Override
  public Trajectory estimate() {
    return new Trajectory(times, states, Optional.of(std));
  }

  @Override
  public double[] covariance() {
    return covariance.clone();
  }

  @Override
  public double estimatedError() {
    return error;
  }

  @Override
  public double[][] innovations() {
    return innovations;
  }

  @Override
  public Optional<Diagnostics> diagnostics() {
    return layout.continuous ? Optional.empty() : Optional.of(statistics.diagnostics());
  }

  /** Afterwards all but the latest steps are let go. */
  @Override
  public Trajectory smoothed() {
    if (smoothed == null) {
      double[][] all = tracker.smooth(effort.mesh());
      tracker.incidents().tell(execution::warn);
      tracker.chain.forget(Math.max(0, tracker.chain.size() - FINAL_STEPS));
      double[][] wanted = new double[times.length][];
      Arrays.setAll(wanted, k -> all[timeline.indexOf(times[k])]);
      smoothed = new Trajectory(times, wanted, Optional.empty());
    }
    return smoothed;
  }

  @Override
  public Function<Endpoint, Sample> finalValue() {
    double end = smoothed().times()[times.length - 1];
    double scatter = IntStream.range(0, timeline.size()).mapToDouble(timeline::scatter).sum();
    EndpointSolver solver = new EndpointSolver(tracker);
    return endpoint -> solver.sample(new SamplePoint(end, endpoint), scatter);
  }
}
