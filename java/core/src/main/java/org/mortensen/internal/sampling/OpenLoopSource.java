package org.mortensen.internal.sampling;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.solver.bdf4.Arrival;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.OpenLoopSolver;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.bdf4.SolverSettings.Solver;
import org.mortensen.internal.solver.sample.Checked;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.support.execution.Execution;

/** The value function of a continuous record, by BDF4 open-loop solves on a back end. */
public final class OpenLoopSource implements ValueSource {
  /**
   * How often a failed sample is tried again, on a grid twice as fine; once from an earlier path.
   */
  private static final int RETRIES = 2;

  /** How many of the guide's times measure the error of a grid that the user fixed. */
  private static final int PROBES = 4;

  private static final double ROUGH_TOLERANCE = 1e-4;

  /**
   * What the user asked of the solves.
   *
   * @param steps fixes the grid to so many equal steps from the start of the record
   */
  public record Options(double tolerance, Solver solver, OptionalInt steps) {}

  private final Model model;
  private final Measurements record;
  private final Options options;
  private final Sampler sampler;
  private final Execution execution;
  private final Accuracy accuracy;
  private final Guide guide;

  /** Follows the minimum over the whole record, on the CPU. */
  public OpenLoopSource(
      Model model, Measurements record, Options options, Sampler sampler, Execution execution) {
    this(model, record, options, sampler, execution, follow(model, record, options, execution));
  }

  private OpenLoopSource(
      Model model,
      Measurements record,
      Options options,
      Sampler sampler,
      Execution execution,
      Guide guide) {
    this.model = model;
    this.record = record;
    this.options = options;
    this.sampler = sampler;
    this.execution = execution;
    this.guide = guide;
    accuracy = Accuracy.of(options.tolerance(), model);
  }

  private static Guide follow(
      Model model, Measurements record, Options options, Execution execution) {
    GridSearch search = search(model, record, options.tolerance(), Solver.NEWTON, execution);
    return execution.timed(
        "guide", new Continuation(model, record, search, options.steps().isEmpty())::run);
  }

  private static GridSearch search(
      Model model, Measurements record, double tolerance, Solver solver, Execution execution) {
    Accuracy accuracy = Accuracy.of(tolerance, model);
    return new GridSearch(
        new OpenLoopSolver(model, record.signals()),
        accuracy.settings(solver),
        accuracy,
        execution);
  }

  /** Returns this source with another sampler and solver. The guide is shared. */
  public OpenLoopSource through(Sampler other, Solver solver) {
    return new OpenLoopSource(
        model,
        record,
        new Options(options.tolerance(), solver, options.steps()),
        other,
        execution,
        guide);
  }

  public int states() {
    return model.states();
  }

  private SolverSettings settings() {
    return accuracy.settings(options.solver());
  }

  /** Returns the problems that {@link #sample} first hands to the sampler. */
  public List<OpenLoopProblem> problems(List<SamplePoint> points) {
    return points.stream().filter(this::needsSolve).map(this::problemAt).toList();
  }

  @Override
  public List<Sample> sample(List<SamplePoint> points) {
    return sample(points, usualSteps(points));
  }

  private int[] usualSteps(List<SamplePoint> points) {
    return points.stream().mapToInt(p -> needsSolve(p) ? problemAt(p).grid().steps() : 0).toArray();
  }

  /**
   * Samples points that may be far from the minimiser, where the guide says little about the grid:
   * each is solved on finer grids until its own error is within the tolerance.
   */
  public Checked sampleChecked(List<SamplePoint> points) {
    int[] steps = usualSteps(points);
    Sample[] samples = sample(points, steps).toArray(Sample[]::new);
    double[] errors = new double[samples.length];
    boolean fixed = options.steps().isPresent();
    int[] open =
        IntStream.range(0, samples.length)
            .filter(i -> samples[i].converged() && steps[i] > 0)
            .toArray();
    while (open.length > 0) {
      int[] more = Arrays.stream(open).map(i -> 2 * steps[i]).toArray();
      List<Sample> finer = sample(Arrays.stream(open).mapToObj(points::get).toList(), more);
      for (int j = 0; j < open.length; j++) {
        int i = open[j];
        Sample fine = finer.get(j);
        double difference =
            fine.converged()
                ? Discrepancy.atPoint(samples[i], fine, guide.stageAt(fine.time()).end().hessian())
                : 0;
        errors[i] = fixed ? difference : Discrepancy.errorOfFiner(difference, steps[i], more[j]);
        // A sample that a finer grid does not confirm has failed.
        samples[i] = fixed && fine.converged() ? samples[i] : fine;
        steps[i] = more[j];
      }
      open =
          Arrays.stream(open)
              .filter(
                  i -> !fixed && errors[i] > accuracy.grid() && 2 * steps[i] <= accuracy.maxSteps())
              .toArray();
    }
    return new Checked(List.of(samples), Arrays.stream(errors).max().orElse(0));
  }

  /** Returns the minimum-energy path given all the data, at the output times. */
  public Trajectory smoothed() {
    return Smoother.run(
        record,
        guide,
        search(model, record, options.tolerance(), options.solver(), execution),
        options.steps());
  }

  @Override
  public double discretisationError() {
    List<Guide.Stage> stages = guide.stages();
    double error = stages.stream().mapToDouble(Guide.Stage::error).max().orElse(0);
    if (options.steps().isEmpty()) {
      return error;
    }
    List<Guide.Stage> probes = stages.subList(Math.max(0, stages.size() - PROBES), stages.size());
    List<Sample> found =
        sample(
            probes.stream()
                .map(stage -> new SamplePoint(stage.end().time(), Endpoint.free()))
                .toList());
    for (int i = 0; i < probes.size(); i++) {
      Guide.Stage stage = probes.get(i);
      error =
          Math.max(
              error,
              found.get(i).converged()
                  ? Discrepancy.ofMinimisers(found.get(i), stage.end(), stage.path())
                  : 1);
    }
    return error;
  }

  /** It follows one minimum. */
  @Override
  public double[] jumps() {
    return new double[0];
  }

  @Override
  public Trajectory sketch() {
    List<Sample> ends = new ArrayList<>(List.of(prior().sample(Endpoint.free())));
    guide.stages().forEach(stage -> ends.add(stage.end()));
    return new Trajectory(
        ends.stream().mapToDouble(Sample::time).toArray(),
        ends.stream().map(Sample::point).toArray(double[][]::new),
        Optional.of(ends.stream().map(Sample::std).toArray(double[][]::new)));
  }

  @Override
  public OpenLoopSource tightened(double factor) {
    return new OpenLoopSource(
        model,
        record,
        new Options(options.tolerance() * factor, options.solver(), options.steps()),
        sampler,
        execution);
  }

  /** Samples on so many steps each, and leaves there those of the last try. */
  private List<Sample> sample(List<SamplePoint> points, int[] steps) {
    Sample[] samples = new Sample[points.size()];
    Arrival prior = prior();
    for (int i = 0; i < samples.length; i++) {
      if (!needsSolve(points.get(i))) {
        samples[i] = prior.sample(points.get(i).end());
      }
    }
    int retries = options.steps().isPresent() ? 0 : RETRIES;
    for (int retry = 0; retry <= retries; retry++) {
      int[] open =
          IntStream.range(0, samples.length)
              .filter(i -> samples[i] == null || !samples[i].converged())
              .toArray();
      for (int j = 0; retry > 0 && j < open.length; j++) {
        int tried = steps[open[j]];
        steps[open[j]] = Math.max(tried, Math.min(2 * tried, accuracy.maxSteps()));
      }
      boolean fromBefore = retry == 1;
      List<OpenLoopProblem> batch =
          Arrays.stream(open)
              .mapToObj(i -> problemAt(points.get(i)).withSteps(steps[i]))
              .map(
                  problem ->
                      fromBefore ? problem.from(guide.pathBefore(problem.grid().end())) : problem)
              .toList();
      List<Sample> found = execution.timed("samples", () -> solve(batch));
      for (int j = 0; j < open.length; j++) {
        samples[open[j]] = found.get(j);
      }
    }
    return List.of(samples);
  }

  /** Hands problems to the sampler as they are. */
  public List<Sample> solve(List<OpenLoopProblem> batch) {
    return solve(batch, settings());
  }

  /** Samples to about three digits, on a third of the steps. */
  public List<Sample> sampleRoughly(List<SamplePoint> points) {
    SolverSettings loose =
        new SolverSettings(options.solver(), Math.max(ROUGH_TOLERANCE, settings().tolerance()));
    List<OpenLoopProblem> batch = problems(points);
    int least = 2 * GridSearch.FEWEST_STEPS;
    List<Sample> rough =
        solve(
            batch.stream()
                .map(problem -> problem.withSteps(Math.max(least, problem.grid().steps() / 3)))
                .toList(),
            loose);
    return rough.stream().anyMatch(sample -> sample.status() == Status.GRID_TOO_COARSE)
        ? solve(batch, loose)
        : rough;
  }

  private List<Sample> solve(List<OpenLoopProblem> batch, SolverSettings settings) {
    Sample[] samples = new Sample[batch.size()];
    AtomicInteger done = new AtomicInteger();
    if (!batch.isEmpty()) {
      sampler.sample(
          batch,
          settings,
          (sample, index) -> {
            samples[index] = sample;
            execution.advance("sampling", done.incrementAndGet(), batch.size());
          });
    }
    return List.of(samples);
  }

  private OpenLoopProblem problemAt(SamplePoint point) {
    OpenLoopProblem problem = guide.problemAt(point);
    return options.steps().isPresent()
        ? problem.withEqualSteps(options.steps().getAsInt())
        : problem;
  }

  private boolean needsSolve(SamplePoint point) {
    return point.time() > record.start();
  }

  private Arrival prior() {
    return guide.stages().get(0).arrival();
  }
}
