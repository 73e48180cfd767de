package org.mortensen.internal.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.fit.Box;
import org.mortensen.internal.fit.ScrambledHalton;
import org.mortensen.internal.fit.ValueError;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.internal.sampling.store.Shard;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.testing.Problems;

class PipelineTest {
  private static final RunOptions PICTURES =
      new RunOptions(
          Optional.of(Method.EXACT),
          OptionalDouble.empty(),
          RunOptions.BackendChoice.CPU,
          List.of(),
          Optional.empty(),
          true);

  @ParameterizedTest
  @ValueSource(strings = {"harmonic", "duffing"})
  void exactAndEkfMatchTheReferences(String name) {
    ProblemDefinition problem = Problems.reference(name, "time.points=251");
    Estimation exact = estimate(problem, RunOptions.DEFAULT.with(Method.EXACT));
    assertThat(Problems.table(name, "mortensen").stateError(exact.estimate()))
        .isLessThan(exact.estimatedError());
    assertThat(Problems.table(name, "mortensen").stdError(exact.estimate())).isLessThan(1e-4);
    assertThat(exact.shortfall()).isEmpty();
    Estimation ekf = estimate(problem, RunOptions.DEFAULT.with(Method.EKF));
    assertThat(Problems.table(name, "ekf").stateError(ekf.estimate())).isLessThan(1e-5);
    assertThat(Problems.table(name, "smoothed").stateError(ekf.smoothed().orElseThrow()))
        .isLessThan(1e-5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"moving", "fixed"})
  void theValueErrorIsThatOfOtherPointsInTheBoxes(String frame) {
    ProblemDefinition problem =
        Problems.reference("duffing", "time.end=1", "method.polynomial.frame=" + frame);
    try (Pipeline pipeline = open(problem, RunOptions.DEFAULT)) {
      Estimation run = pipeline.estimate(false);
      ValuePolynomial polynomial = run.polynomial().orElseThrow();
      List<SamplePoint> points = new ArrayList<>();
      for (double[] unit : ScrambledHalton.points(3, 200)) {
        double time = (1 + unit[2]) / 2;
        Box box = polynomial.piece(time).frame().region(time);
        points.add(
            at(
                time,
                box.centre()[0] + unit[0] * box.halfWidth()[0],
                box.centre()[1] + unit[1] * box.halfWidth()[1]));
      }
      ValueError truth = ValueError.of(polynomial, pipeline.value(points).samples());
      ValueError told = run.valueError().orElseThrow();
      assertThat(truth.value()).isLessThan(3 * told.value());
      assertThat(truth.gradient()).isLessThan(3 * told.gradient());
      assertThat(truth.hessian()).isBetween(told.hessian() / 3, 3 * told.hessian());
    }
  }

  @Test
  void shardsComputeTheBoxesOfASelfSizedFit(@TempDir Path store) {
    ProblemDefinition problem = Problems.reference("duffing");
    var options =
        new RunOptions(
            Optional.empty(),
            OptionalDouble.empty(),
            RunOptions.BackendChoice.CPU,
            List.of(),
            Optional.of(store),
            false);
    for (int k = 1; k <= 2; k++) {
      try (Pipeline pipeline = open(problem, options)) {
        Pipeline.Share share = pipeline.sampleShare(new Shard(k, 2));
        assertThat(share.samples()).isGreaterThan(50);
        assertThat(share.reused()).isZero();
      }
    }
    Estimation run = estimate(problem, options);
    // The samples at the start of the record need no solve.
    assertThat(run.samplesReused()).isGreaterThanOrEqualTo(run.samples() - 7);
  }

  @ParameterizedTest
  @CsvSource({"method.scheme=auto, false", "method.scheme=bdf4, true", "method.steps=400, true"})
  void theSchemeIsBdf4OnlyWhereItIsAskedForOrImplied(String key, boolean bdf4) {
    try (Pipeline pipeline = open(Problems.reference("duffing", key), RunOptions.DEFAULT)) {
      assertThat(pipeline.source() instanceof OpenLoopSource).isEqualTo(bdf4);
      assertThat(pipeline.estimate().smoothed().orElseThrow().std()).isPresent();
    }
  }

  @Test
  void theContoursOfDuffingsValueFunctionHaveNoHole() {
    for (double[] row :
        estimate(Problems.reference("duffing"), PICTURES).slice().orElseThrow().values()) {
      assertThat(Arrays.stream(row)).allMatch(Double::isFinite);
    }
  }

  @Test
  void aRegionWithoutAPolynomialIsAWarning() {
    ProblemDefinition problem =
        Problems.reference("duffing", "time.points=3", "method.polynomial.radius_std=1");
    Estimation run = estimate(problem, RunOptions.DEFAULT.with(Method.EXACT));
    assertThat(run.valueError()).isEmpty();
    assertThat(run.warnings()).anyMatch(warning -> warning.contains("radius_std has no effect"));
  }

  @Test
  void aCoarseGridOfTheUsersIsAWarningWithItsTrueError() {
    Estimation run =
        estimate(
            Problems.reference("duffing", "time.points=251", "method.steps=60"),
            RunOptions.DEFAULT.with(Method.EXACT));
    double error = Problems.table("duffing", "mortensen").stateError(run.estimate());
    assertThat(error).isGreaterThan(1e-5).isLessThan(3 * run.estimatedError());
    assertThat(run.shortfall()).isEmpty();
    assertThat(run.warnings()).anyMatch(warning -> warning.contains("method.steps"));
  }

  @Test
  void theSliceOfALinearModelIsTheKalmanFiltersQuadratic() {
    ValueSlice slice =
        estimate(Problems.reference("harmonic", "time.points=3", "time.end=4"), PICTURES)
            .slice()
            .orElseThrow();
    double[] p = slice.ekf().orElseThrow().covariance();
    for (int i = 0; i < slice.x().length; i += 5) {
      for (int j = 0; j < slice.y().length; j += 3) {
        double x = slice.x()[i] - slice.minimiser()[0];
        double y = slice.y()[j] - slice.minimiser()[1];
        double quadratic =
            0.5 * (p[3] * x * x - 2 * p[1] * x * y + p[0] * y * y) / (p[0] * p[3] - p[1] * p[1]);
        assertThat(slice.values()[i][j] - slice.minimum()).isCloseTo(quadratic, within(1e-2));
      }
    }
  }

  @Test
  void valueCoversTheStartAndFarPointsAndRefusesOtherTimes() {
    try (Pipeline pipeline = open(Problems.reference("duffing"), RunOptions.DEFAULT)) {
      List<Sample> samples =
          pipeline.value(List.of(at(0, 3, 4), at(5, -2, 1.5), at(5, 2, -2))).samples();
      assertThat(samples).allMatch(Sample::converged);
      assertThat(samples.get(0).value()).isEqualTo(12.5);
      assertThat(samples.get(0).gradient()).containsExactly(3, 4);
      assertThatThrownBy(() -> pipeline.value(List.of(at(5.1, 0, 0))))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("5.1");
    }
  }

  @Test
  void aVeryStiffModelActsAsItsSlowPart() {
    // w follows -x at once, so x' = -x + v, whose variance settles at sqrt(2) - 1.
    ProblemDefinition stiff =
        Problems.parse(
            """
        [states]
        x = { rate = "w + v", mean = 1 }
        w = { rate = "-1e6*(w + x)", mean = -1 }
        [disturbances]
        v = { std = 1 }
        [outputs]
        y = { value = "x", std = 1 }
        [data]
        sampling = "continuous"
        [time]
        end = 8
        points = 9
        [simulation]
        """);
    ProblemDefinition slow =
        Problems.parse(
            """
        [states]
        x = { rate = "-x + v", mean = 1 }
        [disturbances]
        v = { std = 1 }
        [outputs]
        y = { value = "x", std = 1 }
        [data]
        sampling = "continuous"
        [time]
        end = 8
        points = 9
        [simulation]
        """);
    try (Pipeline pipeline =
        new Pipeline(
            stiff, slow.simulate(), RunOptions.DEFAULT.with(Method.EXACT), Execution.silent())) {
      Estimation run = pipeline.estimate();
      assertThat(run.estimate().std().orElseThrow()[8][0])
          .isCloseTo(Math.sqrt(Math.sqrt(2) - 1), within(1e-4));
      assertThat(run.estimate().states()[1][0]).isCloseTo(Math.exp(-1), within(1e-4));
    }
  }

  private static SamplePoint at(double time, double... state) {
    return new SamplePoint(time, Endpoint.fixed(state));
  }

  private static Pipeline open(ProblemDefinition problem, RunOptions options) {
    return new Pipeline(
        problem, problem.measurements(Optional.empty()), options, Execution.silent());
  }

  private static Estimation estimate(ProblemDefinition problem, RunOptions options) {
    try (Pipeline pipeline = open(problem, options)) {
      return pipeline.estimate();
    }
  }
}
