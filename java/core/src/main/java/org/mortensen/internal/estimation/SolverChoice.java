package org.mortensen.internal.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.MethodSettings;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.sampling.store.StoredSampler;
import org.mortensen.internal.solver.bdf4.SolverSettings.Solver;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.NoSolutionException;

/** Picks the exact solver of a run, on first use, and says which options that leaves unused. */
final class SolverChoice {
  private final Model model;
  private final MethodSettings settings;
  private final Measurements record;
  private final RunOptions options;
  private final double tolerance;
  private final Sampler cpu;
  private final Sampler heavy;
  private final Execution execution;
  private @Nullable StoredSampler store;
  private @Nullable ExactSolver solver;

  SolverChoice(
      ProblemDefinition problem,
      Measurements record,
      RunOptions options,
      double tolerance,
      Sampler cpu,
      Sampler heavy,
      Execution execution) {
    this.model = problem.model();
    this.settings = problem.method();
    this.record = record;
    this.options = options;
    this.tolerance = tolerance;
    this.cpu = cpu;
    this.heavy = heavy;
    this.execution = execution;
  }

  /** Returns how many solves were read from the store. */
  int reused() {
    return store == null ? 0 : store.reused();
  }

  ExactSolver solver() {
    if (solver == null) {
      solver = chooseSolver();
    }
    return solver;
  }

  /**
   * BDF4 loses its order at a breakpoint and needs a resolved grid; the row solver does neither.
   */
  private ExactSolver chooseSolver() {
    boolean asked = gridAsked();
    if (record.continuous()
        && record.end() > record.start()
        && (asked || record.signals().breakpoints().length == 0)) {
      var choice = new OpenLoopSource.Options(tolerance, settings.solver(), settings.steps());
      try {
        var samples = new OpenLoopSource(model, record, choice, cpu, execution);
        if (asked || samples.discretisationError() <= tolerance) {
          return new GridSolver(
              samples.through(sampler(), settings.solver()), cpu, record, execution);
        }
      } catch (NoSolutionException failure) {
        if (asked) {
          throw failure;
        }
      }
    }
    return new RowSolver(model, record, tolerance, execution);
  }

  /**
   * Far from the minimiser, Newton's method may lose its branch; the row solver descends instead.
   */
  List<Sample> secondOpinion(List<SamplePoint> points, List<Sample> samples) {
    int[] failed =
        IntStream.range(0, samples.size()).filter(i -> !samples.get(i).converged()).toArray();
    if (failed.length == 0 || solver().onGrid().isEmpty() || gridAsked()) {
      return samples;
    }
    List<Sample> again =
        new RowSolver(model, record, tolerance, execution)
            .sample(Arrays.stream(failed).mapToObj(points::get).toList())
            .samples();
    List<Sample> merged = new ArrayList<>(samples);
    for (int j = 0; j < failed.length; j++) {
      merged.set(failed[j], again.get(j));
    }
    return merged;
  }

  private boolean gridAsked() {
    return settings.steps().isPresent() || settings.solver() != Solver.NEWTON;
  }

  private Sampler sampler() {
    if (options.store().isEmpty()) {
      return heavy;
    }
    store =
        new StoredSampler(
            heavy,
            options.store().get(),
            model.fingerprint(),
            record.signals().fingerprint(),
            execution);
    return store;
  }

  void warnOfUnusedOptions() {
    if (solver == null || solver.onGrid().isPresent()) {
      return;
    }
    String cause =
        "this problem is solved row by row, since its record is discrete or has corners, or its model is stiff: ";
    if (options.store().isPresent()) {
      execution.warn(cause + "the sample store is not used");
    }
    if (options.backend() == RunOptions.BackendChoice.CUDA) {
      execution.warn(cause + "the solves run on the CPU");
    }
    if (gridAsked()) {
      execution.warn(cause + "method.steps and method.solver have no effect");
    }
  }
}
