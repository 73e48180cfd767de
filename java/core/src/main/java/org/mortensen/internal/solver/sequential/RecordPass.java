package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.path.Bands;
import org.mortensen.internal.solver.path.Merit;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.Interval;
import org.mortensen.internal.support.execution.Execution;

/** One pass of a {@link Tracker} over a whole record. */
final class RecordPass implements SequentialResult {
  private static final int PROGRESS_ROWS = 16;

  /** A picture of V moves only about this many of the last rows, and needs only this accuracy. */
  private static final int PICTURE_ROWS = 64;

  private static final double PICTURE_TOLERANCE = 1e-2;

  /** It is left unfinished after this much work: some forty factorings for each of its points. */
  private static final double PICTURE_FACTORINGS = 2000;

  private static final double PICTURE_NANOSECONDS = 5e8;

  /** The share of the heap for the path. A solve holds old and new factors side by side. */
  private static final double HEAP_SHARE = 0.25;

  private final Dynamics dynamics;
  private final Effort effort;
  private final Execution execution;
  private final Minima minima;
  private final Tracker tracker;
  private final Evidence evidence;
  private final Timeline timeline;
  private final InnovationStatistics statistics;
  private final double[] times;
  private final double[][] states;
  private final double[][] std;
  private final double[][] innovations;
  private final double[] covariance;
  private final double error;

  /** The smoothed states at the first output times, whose stages have been let go. */
  private final List<double[]> settled = new ArrayList<>();

  private final List<double[]> settledStd = new ArrayList<>();
  private @Nullable Trajectory smoothed;

  /** Runs the pass. */
  RecordPass(
      Dynamics dynamics,
      Measurements measurements,
      Effort effort,
      String stage,
      Execution execution) {
    this.dynamics = dynamics;
    this.effort = effort;
    this.execution = execution;

    long bytes = (long) (HEAP_SHARE * Runtime.getRuntime().maxMemory());
    minima = new Minima(dynamics, effort, bytes, new Drafts(), execution);
    times = measurements.outputTimes();
    timeline = new Timeline(dynamics.model, measurements);
    statistics = new InnovationStatistics(dynamics.model.variables());
    states = new double[times.length][];
    std = new double[times.length][];
    innovations = new double[dynamics.continuous ? 0 : times.length][];
    run(stage);
    tracker = minima.leader();
    evidence = minima.evidence(timeline.scatter(timeline.size()), timeline.normalisers());
    covariance = tracker.covarianceMatrix();
    error = minima.estimatedError();
  }

  private void run(String stage) {
    for (int k = 0; k < timeline.size(); k++) {
      if (k % PROGRESS_ROWS == 0) {
        execution.advance(stage, k, timeline.size());
      }
      List<Interval> leg = timeline.leg(k);
      Row row = leg.get(leg.size() - 1).row();
      minima.advance(leg, k == timeline.size() - 1);
      Tracker leader = minima.leader();
      if (effort.patience() < 1) {
        minima.warnings.requireUnobstructed(row.time());
      }
      if (!dynamics.continuous) {
        statistics.add(row.time(), leader.misfits());
      }
      if (row.output() != Row.UNWANTED) {
        states[row.output()] = minima.estimate();
        std[row.output()] = leader.std().clone();
        if (!dynamics.continuous) {
          innovations[row.output()] = leader.innovations().clone();
        }
      }
    }
    execution.advance(stage, timeline.size(), timeline.size());
  }

  private final class Drafts implements Tracker.Client {
    @Override
    public Revision.@Nullable Draft at(Row row) {
      int index = row.output();
      return index < 0 || states[index] == null
          ? null
          : new Revision.Draft(states[index], std[index]);
    }

    @Override
    public boolean revises() {
      return true;
    }

    @Override
    public void forget(Stage[] window, int kept) {
      settle(window, kept);
    }
  }

  /** Takes the smoothed states at the output times from the first so many stages of a window. */
  private void settle(Stage[] stages, int count) {
    double[][] bands = new Bands(dynamics.dense).std(stages);
    for (int k = 0; k < count; k++) {
      Row row = stages[k].row();
      if (row != null && row.output() == settled.size()) {
        settled.add(minima.leader().solver.bounds.snapped(stages[k].state()));
        settledStd.add(bands[k]);
      }
    }
  }

  /** Returns whether some row was left unsolved, which more care would not change. */
  boolean obstructed() {
    return minima.warnings.obstructed();
  }

  /** Hands the warnings of this pass to the execution. */
  void warn() {
    minima.warnings.tell(execution::warn);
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
  public Evidence evidence() {
    return evidence;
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
    return dynamics.continuous ? Optional.empty() : Optional.of(statistics.diagnostics());
  }

  @Override
  public Trajectory smoothed() {
    if (smoothed == null) {
      // A pass that keeps the std has factored the whole path at its last row.
      boolean fresh = effort.keepsStd() && !obstructed();
      PathQueries.Smoothed found =
          queries(effort.path()).smooth(tracker.path.from(0), effort.matrices(), fresh);
      Solution solution = found.solution();
      if (solution.status() == Status.NOT_FINITE
          || (!solution.converged() && effort.patience() < 1)) {
        throw Warnings.unsmoothed(solution.status(), solution.cause());
      }
      if (!solution.converged()) {
        execution.warn(Warnings.roughlySmoothed(solution.status().cause()));
      } else if (!(found.error() <= effort.path())) {
        execution.warn(
            Warnings.roughlySmoothed(
                "the steps leave an error of " + Warnings.number(found.error(), 2)));
      }
      if (!settled.isEmpty()) {
        execution.warn(Warnings.smoothedWithLag(times[settled.size() - 1]));
      }
      tracker.path.replace(0, solution.window());
      settle(solution.window(), solution.window().length);
      smoothed =
          new Trajectory(
              times,
              settled.toArray(double[][]::new),
              Optional.of(settledStd.toArray(double[][]::new)));
    }
    return smoothed;
  }

  private PathQueries queries(double tolerance) {
    double local = tracker.local() * tolerance / effort.path();
    return new PathQueries(tracker.solver, tracker.scale(), tolerance, local, effort.patience());
  }

  @Override
  public Function<Endpoint, Sample> finalValue() {
    double time = smoothed().times()[times.length - 1];
    Stage[] whole = tracker.path.from(0);
    tracker.solver.lineariser.evaluate(whole, tracker.scale());
    int start = tracker.path.start(PICTURE_ROWS);
    double base =
        tracker.origin().energy()
            + Merit.energyUpTo(whole, start, tracker.origin().point())
            + timeline.scatter(timeline.size());
    Point from = whole[start].point();
    PathQueries queries = queries(Math.max(effort.path(), PICTURE_TOLERANCE));
    Solution free = queries.solve(Arrays.copyOfRange(whole, start, whole.length));
    queries.rough();
    double price = free.window().length * tracker.solver.lineariser.factorNanoseconds();
    double budget =
        tracker.solver.work() + Math.max(PICTURE_NANOSECONDS, PICTURE_FACTORINGS * price);
    return end -> {
      Stage[] window = free.window();
      boolean pulled = free.converged() && !end.isMinimiser();
      if (pulled && tracker.solver.work() > budget) {
        return Sample.failed(Status.OUT_OF_ITERATIONS, time, dynamics.n);
      }
      Solution solution =
          pulled ? queries.pull(window, end.resolve(Stage.last(window).state())) : free;
      return queries.read(solution, time, from, base);
    };
  }
}
