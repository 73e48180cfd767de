package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Checked;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.solver.sequential.PathQueries.Measured;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;

/**
 * The value function of a record. One rough pass over its rows leads to the right minimum at each
 * wanted time, and each sample is then solved on its own, with its error measured. A sample does
 * not depend on the number of threads, and on the rest of its batch only within the tolerance.
 */
public final class SequentialValue implements ValueSource {
  /** The paths of this many times are held at once. */
  private static final int TIMES_AT_ONCE = 16;

  /** The rough path up to a wanted time. */
  private record Lead(Stage[] path, ErrorScale scale, double local, double scatter) {}

  private final Dynamics dynamics;
  private final Measurements measurements;
  private final double tolerance;
  private final boolean search;
  private final Execution execution;
  private final Queue<PathSolver> idle = new ConcurrentLinkedQueue<>();
  private double largestError = Double.NaN;

  public SequentialValue(
      Model model,
      Measurements measurements,
      double tolerance,
      boolean search,
      Execution execution) {
    this.search = search;
    dynamics = new Dynamics(model, measurements.continuous());
    this.measurements = measurements;
    this.tolerance = Math.max(tolerance, Effort.FINEST);
    this.execution = execution;
  }

  @Override
  public List<Sample> sample(List<SamplePoint> points) {
    return sampleChecked(points).samples();
  }

  /** Returns the samples, with the largest error measured in those that converged. */
  public Checked sampleChecked(List<SamplePoint> points) {
    points.forEach(point -> requireInside(point.time()));
    Map<Double, List<Integer>> byTime = new TreeMap<>();
    for (int k = 0; k < points.size(); k++) {
      byTime.computeIfAbsent(points.get(k).time() + 0.0, unused -> new ArrayList<>()).add(k);
    }
    double[] times = byTime.keySet().stream().mapToDouble(Double::doubleValue).toArray();
    List<List<Integer>> groups = List.copyOf(byTime.values());
    Measured[] results = new Measured[points.size()];
    AtomicInteger done = new AtomicInteger();
    Pass pass = new Pass(times);
    for (int first = 0; first < times.length; first += TIMES_AT_ONCE) {
      int count = Math.min(TIMES_AT_ONCE, times.length - first);
      List<Optional<Lead>> leads =
          Arrays.stream(times, first, first + count).mapToObj(pass::reach).toList();
      Solution[] free = new Solution[count];
      execution.forEach(
          count,
          k -> leads.get(k).ifPresent(lead -> free[k] = with(lead, q -> q.solve(lead.path))));
      List<int[]> tasks = new ArrayList<>();
      for (int k = 0; k < count; k++) {
        for (int index : groups.get(first + k)) {
          tasks.add(new int[] {k, index});
        }
      }
      execution.forEach(
          tasks.size(),
          task -> {
            int k = tasks.get(task)[0];
            SamplePoint point = points.get(tasks.get(task)[1]);
            results[tasks.get(task)[1]] =
                leads
                    .get(k)
                    .map(lead -> with(lead, queries -> sample(queries, lead, free[k], point)))
                    .orElseGet(
                        () ->
                            new Measured(
                                Sample.failed(Status.STALLED, point.time(), dynamics.n), 0));
            execution.advance("samples", done.incrementAndGet(), results.length);
          });
    }
    double error = Arrays.stream(results).mapToDouble(Measured::error).max().orElse(0);
    largestError = Double.isNaN(largestError) ? error : Math.max(largestError, error);
    return new Checked(Arrays.stream(results).map(Measured::sample).toList(), error);
  }

  private <T> T with(Lead lead, Function<PathQueries, T> work) {
    PathSolver solver = idle.poll();
    solver = solver == null ? new PathSolver(dynamics, 1, execution) : solver;
    T result = work.apply(new PathQueries(solver, lead.scale, tolerance, lead.local, 1));
    idle.add(solver);
    return result;
  }

  private Measured sample(PathQueries queries, Lead lead, Solution free, SamplePoint point) {
    return queries.measure(free, point.end(), point.time(), Tracker.prior(dynamics), lead.scatter);
  }

  private void requireInside(double time) {
    if (!(time >= measurements.start() && time <= measurements.end())) {
      throw new BadInputException(
          "V is wanted at t = "
              + Warnings.number(time, 12)
              + ", outside the record: choose times from "
              + Warnings.number(measurements.start(), 12)
              + " to "
              + Warnings.number(measurements.end(), 12));
    }
  }

  /** Returns the largest error measured in a sample so far, or else that of one at the end. */
  @Override
  public double discretisationError() {
    if (Double.isNaN(largestError)) {
      sample(List.of(new SamplePoint(measurements.end(), Endpoint.free())));
    }
    return largestError;
  }

  /** Its pass knows only from which row on a minimum leads. */
  @Override
  public double[] jumps() {
    return new double[0];
  }

  @Override
  public Trajectory sketch() {
    Effort rough = Effort.estimating(1e-2, dynamics).searching(search);
    return new RecordPass(dynamics, measurements, rough, "sketch", execution).estimate();
  }

  @Override
  public ValueSource tightened(double factor) {
    return new SequentialValue(dynamics.given, measurements, tolerance * factor, search, execution);
  }

  /** Follows the minimum through the record, and stops at the given times. */
  private final class Pass {
    private final Timeline timeline;
    private final Minima minima;
    private int next;
    private boolean lost;

    Pass(double[] times) {
      timeline = new Timeline(dynamics.model, measurements, run -> times);
      Effort effort = Effort.solving(tolerance, true, 1).searching(search);
      minima = new Minima(dynamics, effort, Long.MAX_VALUE, Tracker.Client.STREAM, execution);
    }

    /** Returns nothing if a row up to that time has no estimate. */
    Optional<Lead> reach(double time) {
      try {
        for (; !lost && next <= timeline.indexOf(time); next++) {
          execution.checkCancelled();
          minima.advance(timeline.leg(next), false);
        }
      } catch (NoSolutionException e) {
        execution.warn(String.valueOf(e.getMessage()));
        lost = true;
      }
      Tracker tracker = minima.leader();
      return lost
          ? Optional.empty()
          : Optional.of(
              new Lead(
                  tracker.path.from(0), tracker.scale(), tracker.local(), timeline.scatter(next)));
    }
  }
}
