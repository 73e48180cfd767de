package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;

/**
 * The value function of a record, from passes over its rows.
 *
 * <p>The points of a batch are sorted by time and dealt into groups, each with a rough pass of its
 * own that only leads to the right minimum. That pass costs about as much as two samples. A sample
 * does not depend on the number of threads, and on the rest of its batch only within the tolerance.
 *
 * <p>A long batch of free ends is read off one pass at full accuracy, as the exact estimate is.
 */
public final class SequentialValue implements ValueSource {
  /** A group has at least this many points, unless it is the last. */
  private static final int GROUP = 32;

  /** The share of the tolerance that the solves work to. */
  private static final double SHARE = 1.0 / 3;

  private final Layout layout;
  private final Measurements measurements;
  private final double tolerance;
  private final Execution execution;

  public SequentialValue(
      Model model, Measurements measurements, double tolerance, Execution execution) {
    layout = new Layout(model, measurements.continuous());
    this.measurements = measurements;
    this.tolerance = tolerance;
    this.execution = execution;
  }

  @Override
  public List<Sample> sample(List<SamplePoint> points) {
    points.forEach(point -> requireInside(point.time()));
    boolean tracking =
        points.size() > 2 * GROUP
            && points.stream().allMatch(point -> point.end().kind() == Endpoint.Kind.FREE);
    List<List<Integer>> groups = groups(points, tracking ? points.size() : GROUP);
    Sample[] samples = new Sample[points.size()];
    AtomicInteger done = new AtomicInteger();
    execution.forEach(
        groups.size(),
        task -> {
          List<Integer> group = groups.get(groups.size() - 1 - task);
          Pass pass =
              new Pass(group.stream().mapToDouble(k -> points.get(k).time()).toArray(), tracking);
          for (int index : group) {
            samples[index] = pass.sample(points.get(index));
            execution.advance("samples", done.incrementAndGet(), samples.length);
          }
        });
    return Arrays.asList(samples);
  }

  private static List<List<Integer>> groups(List<SamplePoint> points, int size) {
    List<List<Integer>> groups = new ArrayList<>();
    List<Integer> group = new ArrayList<>();
    Comparator<Integer> byTime = Comparator.comparingDouble(k -> points.get(k).time());
    for (int index : IntStream.range(0, points.size()).boxed().sorted(byTime).toList()) {
      if (group.size() >= size && byTime.compare(index, group.get(group.size() - 1)) > 0) {
        group = new ArrayList<>();
      }
      if (group.isEmpty()) {
        groups.add(group);
      }
      group.add(index);
    }
    return groups;
  }

  private void requireInside(double time) {
    if (!(time >= measurements.start() && time <= measurements.end())) {
      throw new BadInputException(
          "V is wanted at t = "
              + Incidents.number(time, 12)
              + ", outside the record: choose times from "
              + Incidents.number(measurements.start(), 12)
              + " to "
              + Incidents.number(measurements.end(), 12));
    }
  }

  /** Returns what the steps are held to: each free-end solve is checked against half steps. */
  @Override
  public double discretisationError() {
    return SHARE * tolerance / 2;
  }

  @Override
  public Trajectory sketch() {
    return new RecordPass(layout, measurements, Effort.estimating(1e-2), true, execution)
        .estimate();
  }

  @Override
  public ValueSource tightened(double factor) {
    return new SequentialValue(layout.model, measurements, tolerance * factor, execution);
  }

  /** Follows the minimum through the record, and stops at the given times. */
  private final class Pass {
    private final Timeline timeline;
    private final Tracker tracker;
    private final boolean tracking;
    private double scatter;
    private boolean lost;
    private Status free = Status.CONVERGED;

    Pass(double[] times, boolean tracking) {
      this.tracking = tracking;
      timeline = new Timeline(layout, measurements, times);
      Effort effort =
          tracking ? Effort.estimating(tolerance) : Effort.solving(SHARE * tolerance, true);
      tracker = new Tracker(layout, effort, true, Integer.MAX_VALUE, execution);
    }

    Sample sample(SamplePoint point) {
      int interval = timeline.indexOf(point.time());
      if (interval >= tracker.rows() && !lost) {
        free = reach(interval);
      }
      return free == Status.CONVERGED
          ? new EndpointSolver(tracker).sample(point, scatter)
          : Sample.failed(free, point.time(), layout.n);
    }

    private Status reach(int interval) {
      try {
        for (int k = (int) tracker.rows(); k <= interval; k++) {
          execution.checkCancelled();
          tracker.advance(List.of(timeline.interval(k)), false);
          scatter += timeline.scatter(k);
        }
      } catch (NoSolutionException e) {
        execution.warn(String.valueOf(e.getMessage()));
        lost = true;
        return Status.STALLED;
      }
      if (tracking) {
        return tracker.incidents().obstructed() ? Status.STALLED : Status.CONVERGED;
      }
      return tracker.solve();
    }
  }
}
