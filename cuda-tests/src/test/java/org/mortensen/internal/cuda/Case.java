package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import org.mortensen.internal.estimation.cpu.CpuBackend;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.solver.bdf4.Arrival;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.bdf4.SolverSettings.Solver;
import org.mortensen.internal.solver.bdf4.TimeGrid;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.execution.Execution;

/** A problem file with its record, and the ways in which the tests solve it. */
record Case(ProblemDefinition definition, Measurements record) {
  static final Path ROOT = Path.of(System.getProperty("mortensen.root"));
  static final Path REFERENCES = ROOT.resolve("java/core/src/test/resources/reference");
  static final Path MODELS = ROOT.resolve("cuda-tests/src/test/resources/models");
  static final SolverSettings TIGHT = new SolverSettings(Solver.NEWTON, 1e-11);

  static Case reference(String name, String... overrides) {
    return load(REFERENCES.resolve(name).resolve("problem.toml"), overrides);
  }

  static Case model(String name, String... overrides) {
    return load(MODELS.resolve(name + ".toml"), overrides);
  }

  /** Loads a problem that the CPU too solves by the GPU's scheme. */
  static Case load(Path file, String... overrides) {
    List<String> keys = new ArrayList<>(List.of(overrides));
    keys.add("method.scheme=bdf4");
    ProblemDefinition definition = ProblemFile.load(file, keys);
    return new Case(definition, definition.measurements(Optional.empty()));
  }

  /** Returns this case with no reading of its first output between two times. */
  Case withGap(double from, double to) {
    Signals gapped = new Gapped(record.signals(), from, to, new double[0], "gapped");
    return new Case(
        definition,
        new Measurements(
            true, record.start(), record.outputTimes(), gapped, record.rows(), record.truth()));
  }

  private record Gapped(
      Signals whole, double from, double to, double[] breakpoints, String fingerprint)
      implements Signals {
    @Override
    public void inputs(double time, double[] into) {
      whole.inputs(time, into);
    }

    @Override
    public void outputs(double time, double[] into) {
      whole.outputs(time, into);
      into[0] = from < time && time < to ? Double.NaN : into[0];
    }
  }

  Model model() {
    return definition.model();
  }

  Backend cpu(Execution execution) {
    return new CpuBackend(model(), record.signals(), execution);
  }

  /** Opens the back end as {@code --backend cuda} does. */
  Backend cuda(Execution execution, Integer... devices) {
    return new CudaAccelerator()
        .open(model(), record.signals(), cpu(execution), true, List.of(devices), execution);
  }

  /** Opens the back end as {@code --backend auto} does, for work that is large enough. */
  Backend auto(Execution execution) {
    Gpus gpus = new Gpus(model(), record.signals(), List.of(), false, execution);
    return new CheckedBackend(cpu(execution), gpus, Payoff.ALWAYS, execution);
  }

  /** Returns the source of samples that a run with the file's settings has. */
  OpenLoopSource source(Backend backend) {
    var options =
        new OpenLoopSource.Options(
            definition.method().tolerance(), Solver.NEWTON, OptionalInt.empty());
    return new OpenLoopSource(model(), record, options, backend.sampler(), Execution.silent());
  }

  /**
   * Returns problems that start from rest at the prior mean: a free end, and then offsets and fixed
   * ends in turn, up to a radius away from the minimiser and from the mean.
   */
  List<OpenLoopProblem> problems(double time, int steps, int count, double radius) {
    double[] mean = model().variables().mean();
    Arrival prior = Arrival.prior(model().variables(), record.start());
    TimeGrid grid = new TimeGrid(record.start(), time, steps, 1);
    var guess = org.mortensen.internal.solver.bdf4.Path.constant(record.start(), time, mean);
    SplittableRandom random = new SplittableRandom(steps);
    List<OpenLoopProblem> problems = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double[] values = random.doubles(mean.length, -radius, radius).toArray();
      for (int j = 0; i % 2 == 0 && j < mean.length; j++) {
        values[j] += mean[j];
      }
      Endpoint end =
          i == 0 ? Endpoint.free() : i % 2 == 0 ? Endpoint.fixed(values) : Endpoint.offset(values);
      problems.add(new OpenLoopProblem(prior, grid, guess, end));
    }
    return problems;
  }

  List<Sample> onCpu(List<OpenLoopProblem> problems, SolverSettings settings) {
    return cpu(Execution.silent()).sampler().sample(problems, settings);
  }

  /** Solves on the GPU, and makes sure that it did the work. */
  List<Sample> onGpu(List<OpenLoopProblem> problems, SolverSettings settings) {
    try (Backend backend = cuda(Execution.silent())) {
      List<Sample> samples = backend.sampler().sample(problems, settings);
      assertThat(backend.name()).isEqualTo("cuda");
      return samples;
    }
  }
}
