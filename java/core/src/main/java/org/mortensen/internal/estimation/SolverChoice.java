package org.mortensen.internal.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.MethodSettings;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.sampling.store.StoredSampler;
import org.mortensen.internal.solver.bdf4.SolverSettings.Solver;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sequential.Evidence;
import org.mortensen.internal.solver.sequential.Sequential;
import org.mortensen.internal.solver.sequential.Sequential.Survey;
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
  private @Nullable Survey survey;

  /** Why the problem is solved row by row, if it is. */
  private String obstacle = "";

  SolverChoice(
      Model model,
      MethodSettings settings,
      Measurements record,
      RunOptions options,
      double tolerance,
      Sampler cpu,
      Sampler heavy,
      Execution execution) {
    this.model = model;
    this.settings = settings;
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

  private ExactSolver chooseSolver() {
    obstacle = obstacleToGrid().orElse("");
    if (obstacle.isEmpty()) {
      var choice = new OpenLoopSource.Options(tolerance, settings.solver(), settings.steps());
      try {
        var samples = new OpenLoopSource(model, record, choice, cpu, execution);
        if (gridAsked() || samples.discretisationError() <= tolerance) {
          return new GridSolver(
              samples.through(sampler(), settings.solver()), cpu, record, execution);
        }
        obstacle = "BDF4 does not reach the tolerance on it, as happens when a model is stiff";
      } catch (NoSolutionException failure) {
        if (gridAsked()) {
          throw failure;
        }
        obstacle = "BDF4 fails on it (" + failure.getMessage() + ")";
      }
    }
    return rowSolver();
  }

  /**
   * Each batch of samples has a pass of its own, and their searches could find a minimum at
   * different times. So on a continuous record they search only if the survey found a lower one.
   */
  private RowSolver rowSolver() {
    BooleanSupplier samplesSearch =
        () -> record.continuous() ? survey().switched() : settings.search();
    return new RowSolver(model, record, tolerance, settings.search(), samplesSearch, execution);
  }

  /**
   * Says why BDF4 cannot serve, if that is known without trying. It loses its order at a corner.
   */
  private Optional<String> obstacleToGrid() {
    if (!record.continuous() || !(record.end() > record.start())) {
      return Optional.of("its record is discrete");
    }
    Optional<String> keys =
        model
            .variables()
            .roughKeys()
            .or(model.variables().assumptions()::weightKeys)
            .or(() -> Optional.of("several runs").filter(key -> !record.runs().isEmpty()));
    if (keys.isPresent()) {
      return Optional.of("it uses " + keys.get());
    }
    if (!gridAsked() && record.signals().breakpoints().length > 0) {
      return Optional.of("its signals have corners");
    }
    if (survey().switched() && gridAsked()) {
      execution.warn(
          "there is a lower minimum than the one that starts at the prior, which is all that"
              + " method.steps and method.solver can follow. Remove them, or set method.search = false");
    }
    return survey().switched() && !gridAsked()
        ? Optional.of("its lowest minimum is not the one that starts at the prior")
        : Optional.empty();
  }

  private Survey survey() {
    if (survey == null) {
      try {
        survey = settings.search() ? Sequential.survey(model, record, execution) : Survey.NONE;
      } catch (NoSolutionException failure) {
        execution.warn("the search for lower minima ended early: " + failure.getMessage());
        survey = Survey.NONE;
      }
    }
    return survey;
  }

  /** Returns the energy and the rivals of a continuous record, and warns of a close one. */
  Evidence evidence() {
    survey().warnings().forEach(execution::warn);
    return new Evidence(solver().energy(), Double.NaN, survey().rivals(), List.of());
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
        rowSolver().sample(Arrays.stream(failed).mapToObj(points::get).toList()).samples();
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
    String cause = "this problem is solved row by row, since " + obstacle + ": ";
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
