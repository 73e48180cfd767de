package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.path.EndHessian;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Checked;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.solver.sequential.PathQueries.Measured;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.support.execution.Execution;

/** The value function of a continuous record, by high-order steps from a {@link Guide}. */
public final class GuidedValue implements ValueSource {
  /** The samples' share of the tolerance. The observers' fits get the rest. */
  private static final double SHARE = 1.0 / 3;

  /**
   * The errors of V and its Hessian count this share in theirs. The std may be less accurate than
   * the estimate, and what the gain does to the estimate is measured against minimisers.
   */
  private static final double INDIRECT_SHARE = 1.0 / 3;

  /**
   * A condensed past spoils the Hessian in first order, as in a pass through rows. With this share
   * the std still keeps within ten tolerances, which is what the observers hold it to.
   */
  private static final double CONDENSED_SHARE = 1.0 / 40;

  /** How many times, spread over the stretches, measure the samples' error. */
  private static final int PROBES = 4;

  /** A task takes at most so many times of one stretch, so that all cores get some. */
  private static final int TIMES_AT_ONCE = 8;

  /** And at most so many points, which divides the report's contours evenly. */
  private static final int POINTS_AT_ONCE = 25;

  /** A picture of V needs only this tolerance, which leaves a thousandth in the states. */
  private static final double PICTURE = 0.1;

  /** How much work the guide may take. */
  public enum Care {
    /** It searches for the lowest minimum. */
    SEARCHING,
    /** It follows the minimum that starts at the prior. */
    FOLLOWING,
    /** It does that with bounded effort, and fails at the first step that is hard to solve. */
    QUICK
  }

  private final Dynamics dynamics;
  private final Measurements record;
  private final double tolerance;
  private final Care care;
  private final Execution execution;
  private final Guide guide;
  private final Queue<PathSolver> idle = new ConcurrentLinkedQueue<>();
  private double error = Double.NaN;

  /** Follows the lowest minimum over the whole record. */
  public GuidedValue(
      Model model, Measurements record, double tolerance, Care care, Execution execution) {
    this(new Dynamics(model, true), record, SHARE * tolerance, care, true, execution);
  }

  private GuidedValue(
      Dynamics dynamics,
      Measurements record,
      double tolerance,
      Care care,
      boolean condenses,
      Execution execution) {
    this.dynamics = dynamics;
    this.record = record;
    this.tolerance = Math.max(tolerance, Effort.FINEST);
    this.care = care;
    this.execution = execution;
    guide = execution.timed("guide", () -> follow(condenses));
  }

  private Guide follow(boolean condenses) {
    Guide made = Guide.over(dynamics, record, tolerance, care, condenses, execution);
    made.mapLeads(
        lead -> {
          PathSolver solver = borrow();
          Lead sparing = lead.sparing(solver, tolerance);
          idle.add(solver);
          return sparing;
        },
        execution);
    return made;
  }

  private PathSolver borrow() {
    return Objects.requireNonNullElseGet(idle.poll(), () -> new PathSolver(dynamics, 1, execution));
  }

  @Override
  public List<Sample> sample(List<SamplePoint> points) {
    Reading<Sample> usual = (solver, free, end) -> free.sample(solver, tolerance, end);
    return execution.timed("samples", () -> sample(points, usual));
  }

  @Override
  public List<Sample> locate(List<SamplePoint> points) {
    Queries kept = (lead, solver) -> lead.queries(solver, tolerance).keepingFactors();
    Reading<Sample> rough =
        (solver, free, end) -> free.pull(kept.of(free.lead(), solver), end).read(solver, tolerance);
    return execution.timed("samples", () -> sample(points, kept, rough));
  }

  /** Samples points that may be far from the minimiser, each with its error measured. */
  public Checked sampleChecked(List<SamplePoint> points) {
    List<Measured> results = execution.timed("samples", () -> sample(points, this::measure));
    return new Checked(
        results.stream().map(Measured::sample).toList(),
        results.stream().mapToDouble(Measured::error).max().orElse(0));
  }

  private Measured measure(PathSolver solver, Lead.Solved free, Endpoint wanted) {
    PathQueries queries = free.lead().queries(solver, tolerance);
    Trail origin = free.origin();
    Solution solution = queries.solve(free.since(origin));
    return queries.measure(solution, wanted, free.time(), origin.stage.point(), origin.energy);
  }

  /** Samples the last time, closely enough for a picture: only a minimiser's Hessian is its own. */
  public List<Sample> sketchEnd(List<Endpoint> ends) {
    double rough = Math.max(tolerance, PICTURE);
    Reading<Sample> sketch =
        (solver, free, end) ->
            end.isMinimiser()
                ? free.sample(solver, tolerance, end)
                : free.pull(free.lead().queries(solver, rough).rough(), end).read(solver, rough);
    return sample(ends.stream().map(end -> new SamplePoint(record.end(), end)).toList(), sketch);
  }

  /** Turns the minimiser's path at a time into a result for one end. */
  private interface Reading<T> {
    T at(PathSolver solver, Lead.Solved free, Endpoint end);
  }

  /** Gives the queries that find the minimiser's path. */
  private interface Queries {
    PathQueries of(Lead lead, PathSolver solver);
  }

  private <T> List<T> sample(List<SamplePoint> points, Reading<T> reading) {
    return sample(points, (lead, solver) -> lead.sampling(solver, tolerance), reading);
  }

  private <T> List<T> sample(List<SamplePoint> points, Queries queries, Reading<T> reading) {
    List<List<Integer>> tasks = tasks(points);
    AtomicReferenceArray<T> results = new AtomicReferenceArray<>(points.size());
    AtomicInteger done = new AtomicInteger();
    execution.forEach(
        tasks.size(),
        task -> {
          PathSolver solver = borrow();
          Lead lead = guide.at(points.get(tasks.get(task).get(0)).time());
          Lead.Solved free = null;
          for (int index : tasks.get(task)) {
            SamplePoint point = points.get(index);
            free =
                free != null && free.time() == point.time()
                    ? free
                    : lead.solve(queries.of(lead, solver), point.time(), free);
            results.set(index, reading.at(solver, free, point.end()));
            execution.advance("sampling", done.incrementAndGet(), points.size());
          }
          idle.add(solver);
        });
    return IntStream.range(0, points.size()).mapToObj(results::get).toList();
  }

  /** Groups the points' indices, from the latest time back. The threads have no say in that. */
  private List<List<Integer>> tasks(List<SamplePoint> points) {
    List<Integer> order =
        IntStream.range(0, points.size())
            .boxed()
            .sorted(Comparator.comparingDouble(k -> -points.get(k).time()))
            .toList();
    List<List<Integer>> tasks = new ArrayList<>();
    for (int first = 0, times = 1, k = 1; k <= order.size(); k++) {
      double before = points.get(order.get(k - 1)).time();
      double time = k < order.size() ? points.get(order.get(k)).time() : before;
      times += time == before ? 0 : 1;
      if (k == order.size()
          || k - first == POINTS_AT_ONCE
          || times > TIMES_AT_ONCE
          || guide.at(time).trail().time != guide.at(before).trail().time) {
        tasks.add(order.subList(first, k));
        first = k;
        times = 1;
      }
    }
    return tasks;
  }

  /** Returns this source, or a more careful one if its samples take over half of the tolerance. */
  public GuidedValue confirmed() {
    double excess = discretisationError() / tolerance;
    if (error <= 0.5 * tolerance / SHARE || tolerance <= Effort.FINEST) {
      return this;
    }
    GuidedValue finer = tightened(1 / Math.min(100, 4 * excess));
    return finer.discretisationError() < error ? finer : this;
  }

  /** Compares some minimisers with those of the whole past, on finer schemes. */
  @Override
  public double discretisationError() {
    if (Double.isNaN(error)) {
      double[] ends = guide.times();
      List<SamplePoint> probes =
          IntStream.rangeClosed(1, PROBES)
              .map(probe -> probe * (ends.length - 2) / PROBES)
              .distinct()
              .mapToDouble(k -> 0.3 * ends[k] + 0.7 * ends[k + 1])
              .mapToObj(time -> new SamplePoint(time, Endpoint.free()))
              .toList();
      Reading<Double> probe = (solver, free, end) -> errorOf(solver, free);
      error = Collections.max(execution.timed("samples", () -> sample(probes, probe)));
      error = Math.max(error, guide.condensingError());
    }
    return error;
  }

  @Override
  public double largestError() {
    return discretisationError() / indirectShare();
  }

  private double indirectShare() {
    return guide.condenses() ? CONDENSED_SHARE : INDIRECT_SHARE;
  }

  private double errorOf(PathSolver solver, Lead.Solved usual) {
    Lead lead = usual.lead();
    Sample sample = usual.sample(solver, tolerance, Endpoint.free());
    if (!sample.converged()) {
      // A sample that fails says so itself.
      return 0;
    }
    Trail origin = usual.origin();
    // A scheme for the Hessian is known to serve only the window that it was chosen for.
    Optional<EndHessian> scheme = lead.hessian().filter(unused -> origin.equals(usual.first()));
    PathQueries queries = lead.queries(solver, tolerance);
    Solution finer =
        (scheme.isPresent() ? lead.sampling(solver, tolerance) : queries)
            .solveFiner(usual.since(origin), null);
    double[] hessian = scheme.map(own -> own.finer().of(solver, finer.window())).orElse(null);
    Sample fine = queries.read(finer, usual.time(), origin.stage.point(), origin.energy, hessian);
    return fine.converged() ? queries.difference(sample, fine, indirectShare()) : 1;
  }

  /** Returns the minimum-energy path given all the data, with its std, at the output times. */
  public Trajectory smoothed() {
    // At 1,000 states, the samples' workspaces hold gigabytes that the finer path needs.
    idle.clear();
    PathSolver solver = new PathSolver(dynamics, execution.threads(), execution);
    Lead lead = guide.at(record.end());
    Stage[] whole = lead.trail().since(lead.trail().upTo(Double.NEGATIVE_INFINITY));
    double wanted = tolerance / SHARE;
    PathQueries.Smoothed found = lead.queries(solver, wanted).smooth(whole, wanted, false);
    if (!found.solution().converged()) {
      throw Warnings.unsmoothed(found.solution().status(), found.solution().cause());
    }
    if (!(found.error() <= wanted)) {
      execution.warn(
          Warnings.roughlySmoothed(
              "the steps leave an error of " + Warnings.number(found.error(), 2)));
    }
    return SmoothedPath.of(
        solver, lead.scale(), wanted, record.outputTimes(), found.solution().window());
  }

  @Override
  public double[] jumps() {
    return guide.jumps();
  }

  /** Returns how many steps cover the record. */
  public int steps() {
    return guide.steps();
  }

  /** Returns the other minima at the last time, and warns of a close one. */
  public List<Evidence.Rival> rivals() {
    return guide.rivals(execution);
  }

  @Override
  public Trajectory sketch() {
    double[] times = guide.times();
    double[][] states = new double[times.length][];
    double[][] std = new double[times.length][];
    for (int k = 0; k < times.length; k++) {
      Lead lead = guide.at(times[k]);
      states[k] = lead.trail().stage.state();
      std[k] = lead.scale().std();
    }
    return new Trajectory(times, states, Optional.of(std));
  }

  @Override
  public GuidedValue tightened(double factor) {
    return new GuidedValue(dynamics, record, tolerance * factor, care, false, execution);
  }
}
