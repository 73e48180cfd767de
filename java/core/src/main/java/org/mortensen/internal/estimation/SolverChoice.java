package org.mortensen.internal.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.problem.MethodSettings;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.sampling.store.StoredSampler;
import org.mortensen.internal.solver.bdf4.SolverSettings.Solver;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sequential.GuidedValue.Care;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.NoSolutionException;

/** Picks the exact solver of a run, on first use, and says which options that leaves unused. */
final class SolverChoice {
  /**
   * Beside BDF4's samples, the search and the smoothed path's std get a rough guide above this many
   * states, where one at the run's tolerance would cost a third of the run.
   */
  private static final int MANY_STATES = 48;

  private static final double ROUGH = 1e-2;

  private final Model model;
  private final MethodSettings settings;
  private final Measurements record;
  private final RunOptions options;
  private final double tolerance;
  private final Sampler cpu;
  private final Backend backend;
  private final Execution execution;
  private @Nullable StoredSampler store;
  private @Nullable ExactSolver solver;
  private @Nullable OpenLoopSource grid;
  private @Nullable NoSolutionException gridFailure;
  private final GuidedSolver guided;

  /** The guide of a run whose samples are BDF4's. */
  private final GuidedSolver survey;

  /** Why BDF4 does not solve the problem, if it would otherwise. */
  private String obstacle = "";

  SolverChoice(
      Model model,
      MethodSettings settings,
      Measurements record,
      RunOptions options,
      double tolerance,
      Method method,
      Sampler cpu,
      Backend backend,
      Execution execution) {
    this.model = model;
    this.settings = settings;
    this.record = record;
    this.options = options;
    this.tolerance = tolerance;
    this.cpu = cpu;
    this.backend = backend;
    this.execution = execution;
    Care care =
        method == Method.EKF ? Care.QUICK : settings.search() ? Care.SEARCHING : Care.FOLLOWING;
    guided = new GuidedSolver(model, record, tolerance, care, execution);
    survey =
        model.states() > MANY_STATES
            ? new GuidedSolver(model, record, Math.max(tolerance, ROUGH), care, execution)
            : guided;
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
    obstacle = obstacleToGuide().orElse("");
    if (!obstacle.isEmpty()) {
      return new RowSolver(model, record, tolerance, settings.search(), execution);
    }
    boolean implied = options.store().isPresent() || !backend.sampler().equals(cpu);
    if (!gridAsked() && !implied) {
      return guided;
    }
    obstacle = obstacleToGrid().orElse("");
    return obstacle.isEmpty() ? execution.timed("guide", this::gridIfItServes) : guided;
  }

  /** Its guide and the survey each keep about one core busy, so they are made side by side. */
  private ExactSolver gridIfItServes() {
    var choice = new OpenLoopSource.Options(tolerance, settings.solver(), settings.steps());
    var lower = new AtomicBoolean();
    execution.forEach(
        2,
        task -> {
          if (task == 0) {
            lower.set(hasLowerMinimum());
          } else {
            followOnGrid(choice);
          }
        });
    if (lower.get() && gridAsked()) {
      execution.warn(
          "there is a lower minimum than the one that starts at the prior, which is all that BDF4"
              + " follows. Remove method.scheme, method.steps and method.solver, or set method.search = false");
    }
    OpenLoopSource samples = grid;
    if (lower.get() && !gridAsked()) {
      obstacle = "its lowest minimum is not the one that starts at the prior";
    } else if (samples == null) {
      NoSolutionException failure = Objects.requireNonNull(gridFailure);
      if (gridAsked()) {
        throw failure;
      }
      obstacle = "BDF4 fails on it (" + failure.getMessage() + ")";
    } else if (gridAsked() || samples.discretisationError() <= tolerance) {
      return new GridSolver(
          samples.through(sampler(), settings.solver()), cpu, survey, record, execution);
    } else {
      obstacle = "BDF4 does not reach the tolerance on it, as happens when a model is stiff";
    }
    return guided;
  }

  private void followOnGrid(OpenLoopSource.Options choice) {
    try {
      grid = new OpenLoopSource(model, record, choice, cpu, execution);
    } catch (NoSolutionException failure) {
      gridFailure = failure;
    }
  }

  /** Says why the record must be solved row by row, if it must. */
  private Optional<String> obstacleToGuide() {
    if (!record.continuous() || !(record.end() > record.start())) {
      return Optional.of("its record is discrete");
    }
    return model
        .variables()
        .roughKeys()
        .or(() -> Optional.of("several runs").filter(key -> !record.runs().isEmpty()))
        .map(keys -> "it uses " + keys);
  }

  /**
   * Says why BDF4 cannot serve, if that is known without trying. It loses its order at a corner.
   */
  private Optional<String> obstacleToGrid() {
    Optional<String> keys = model.variables().assumptions().weightKeys();
    if (keys.isPresent()) {
      return Optional.of("it uses " + keys.get());
    }
    if (!gridAsked() && record.signals().breakpoints().length > 0) {
      return Optional.of("its signals have corners");
    }
    return Optional.empty();
  }

  private boolean hasLowerMinimum() {
    try {
      return settings.search() && survey.hasSwitched();
    } catch (NoSolutionException failure) {
      execution.warn("the search for lower minima ended early: " + failure.getMessage());
      return false;
    }
  }

  /**
   * Far from the minimiser, BDF4's iteration may lose its branch; the other solver descends
   * instead.
   */
  List<Sample> secondOpinion(List<SamplePoint> points, List<Sample> samples) {
    int[] failed =
        IntStream.range(0, samples.size()).filter(i -> !samples.get(i).converged()).toArray();
    if (failed.length == 0 || solver().onGrid().isEmpty() || gridAsked()) {
      return samples;
    }
    List<Sample> again =
        guided.sample(Arrays.stream(failed).mapToObj(points::get).toList()).samples();
    List<Sample> merged = new ArrayList<>(samples);
    for (int j = 0; j < failed.length; j++) {
      merged.set(failed[j], again.get(j));
    }
    return merged;
  }

  private boolean gridAsked() {
    return settings.bdf4() || settings.steps().isPresent() || settings.solver() != Solver.NEWTON;
  }

  private Sampler sampler() {
    if (options.store().isEmpty()) {
      return backend.sampler();
    }
    store =
        new StoredSampler(
            backend.sampler(),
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
    String cause = "this problem is not solved by BDF4, since " + obstacle + ": ";
    if (options.store().isPresent()) {
      execution.warn(cause + "the sample store is not used");
    }
    if (options.backend() == RunOptions.BackendChoice.CUDA) {
      execution.warn(cause + "the solves run on the CPU");
    }
    if (gridAsked()) {
      execution.warn(cause + "method.scheme, method.steps and method.solver have no effect");
    }
  }
}
