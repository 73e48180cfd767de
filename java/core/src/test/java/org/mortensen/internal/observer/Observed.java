package org.mortensen.internal.observer;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.solver.sequential.Sequential;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.testing.ReferenceTable;

/** A continuous problem on the CPU, with its exact estimate from the row-by-row solver. */
final class Observed {
  final Execution execution = Execution.silent();
  final ProblemDefinition definition;
  final Measurements measurements;
  private final Pipeline pipeline;
  private Trajectory exact;

  private Observed(ProblemDefinition definition) {
    this.definition = definition;
    this.measurements = definition.measurements(Optional.empty());
    this.pipeline = new Pipeline(definition, measurements, RunOptions.DEFAULT, execution);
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
    return pipeline.source();
  }

  PolynomialObserver observer() {
    return observer(source());
  }

  PolynomialObserver observer(ValueSource from) {
    return new PolynomialObserver(
        definition.model(),
        measurements,
        from,
        pipeline.leastSquares(),
        definition.method().polynomial(),
        tolerance(),
        execution);
  }

  Trajectory filter() {
    return ContinuousKalman.run(definition.model(), measurements, tolerance(), execution);
  }

  /** Asserts that a result is within a bound, and knows its error to a factor of three. */
  void assertWithin(double bound, PolynomialEstimate result) {
    double error = error(result.estimate());
    assertThat(error).isLessThan(bound).isLessThan(3 * result.estimatedError());
  }

  /** Returns the relative L2 error of the states over all output times. */
  double error(Trajectory estimate) {
    return error(estimate.states(), exact().states());
  }

  double stdError(Trajectory estimate) {
    return error(estimate.std().orElseThrow(), exact().std().orElseThrow());
  }

  static double error(double[][] found, double[][] wanted) {
    double miss = 0;
    double size = 0;
    for (int k = 0; k < wanted.length; k++) {
      for (int i = 0; i < wanted[k].length; i++) {
        miss += Math.pow(found[k][i] - wanted[k][i], 2);
        size += wanted[k][i] * wanted[k][i];
      }
    }
    return Math.sqrt(miss / size);
  }

  private Trajectory exact() {
    if (exact == null) {
      double tight = Math.max(tolerance(), 1e-5) / 100;
      exact =
          Sequential.exact(definition.model(), measurements, tight, false, Execution.silent())
              .estimate();
    }
    return exact;
  }
}
