package org.mortensen.internal.observer;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import org.mortensen.internal.backend.Backend;
import org.mortensen.internal.cpu.CpuBackend;
import org.mortensen.internal.execution.Execution;
import org.mortensen.internal.openloop.SolverSettings;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sample.Sample;
import org.mortensen.internal.sample.SamplePoint;
import org.mortensen.internal.sample.ValueSource;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.testing.ReferenceTable;

/** A continuous problem on the CPU, with its exact estimate from solves of a tighter source. */
final class Observed {
  final Execution execution = Execution.silent();
  final ProblemDefinition definition;
  final Measurements measurements;
  private final Backend backend;
  private ValueSource source;
  private List<Sample> exact;

  private Observed(ProblemDefinition definition) {
    this.definition = definition;
    this.measurements = definition.measurements(Optional.empty());
    this.backend = new CpuBackend(definition.model(), measurements.signals(), execution);
  }

  static Observed reference(String name, String... overrides) {
    return file(ReferenceTable.simulated(name).resolve("problem.toml"), overrides);
  }

  static Observed paper(String name, String... overrides) {
    return file(ReferenceTable.ROOT.resolve("examples/paper/" + name + ".toml"), overrides);
  }

  /** Loads one of the problem files beside the tests. */
  static Observed system(String name, String... overrides) {
    return file(systemFile(name), overrides);
  }

  static Path systemFile(String name) {
    return ReferenceTable.ROOT.resolve("java/core/src/test/resources/observer/" + name + ".toml");
  }

  static Observed file(Path file, String... overrides) {
    return new Observed(ProblemFile.load(file, List.of(overrides)));
  }

  static ReferenceTable table(String name, String file) {
    return ReferenceTable.read(ReferenceTable.simulated(name).resolve(file));
  }

  double tolerance() {
    return definition.method().tolerance();
  }

  ValueSource source() {
    if (source == null) {
      source = source(tolerance(), definition.method().steps());
    }
    return source;
  }

  PolynomialObserver observer() {
    return observer(source());
  }

  PolynomialObserver observer(ValueSource from) {
    return new PolynomialObserver(
        definition.model(),
        measurements,
        from,
        backend.leastSquares(),
        definition.method().polynomial(),
        tolerance(),
        execution);
  }

  Trajectory filter() {
    return ContinuousKalman.run(definition.model(), measurements, tolerance(), execution);
  }

  /** Returns the relative L2 error of the states over all output times. */
  double error(Trajectory estimate) {
    return error(estimate.states(), Sample::point);
  }

  double stdError(Trajectory estimate) {
    return error(estimate.std().orElseThrow(), Sample::std);
  }

  private double error(double[][] rows, Function<Sample, double[]> part) {
    if (exact == null) {
      List<SamplePoint> points = ExactMinimisers.points(Arrays.stream(measurements.outputTimes()));
      exact = source(3e-7, OptionalInt.empty()).sample(points);
    }
    double miss = 0;
    double size = 0;
    for (int k = 0; k < rows.length; k++) {
      double[] wanted = part.apply(exact.get(k));
      for (int i = 0; i < wanted.length; i++) {
        miss += Math.pow(rows[k][i] - wanted[i], 2);
        size += wanted[i] * wanted[i];
      }
    }
    return Math.sqrt(miss / size);
  }

  private ValueSource source(double tolerance, OptionalInt steps) {
    var options = new OpenLoopSource.Options(tolerance, SolverSettings.Solver.NEWTON, steps);
    return new OpenLoopSource(
        definition.model(), measurements, options, backend.sampler(), execution);
  }
}
