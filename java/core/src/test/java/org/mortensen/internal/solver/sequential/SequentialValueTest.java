package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.testing.Problems;

class SequentialValueTest {
  /** The disturbance's factor depends on the state, and the output is curved. */
  private static final ProblemDefinition GROWTH =
      Problems.parse(
          """
          [parameters]
          r = { mean = 0.5, std = 0.3 }
          [states]
          x = { rate = "r*x*(1 - x/8) + x*v", mean = 1, std = 0.3 }
          [disturbances]
          v = { std = 0.2 }
          [outputs]
          y = { value = "log(x)", std = 0.2 }
          """);

  private static final Measurements RECORD =
      Runs.record(GROWTH, new double[][] {{0, 0.2}, {1, 0.3}, {1, 0.6}, {2, 1.4}, {3, 1.3}});

  private static Sample sample(double time, Endpoint end) {
    var points = List.of(new SamplePoint(time, end));
    return Runs.sample(GROWTH.model(), RECORD, 1e-8, points, Execution.silent()).get(0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1, 2.4, 3})
  void gradientAndHessianAreTheDerivativesOfTheValue(double time) {
    Sample centre = sample(time, Endpoint.offset(new double[] {0.4, -0.1}));
    double h = 1e-4;
    for (int i = 0; i < 2; i++) {
      double[] point = centre.point().clone();
      point[i] += h;
      Sample above = sample(time, Endpoint.fixed(point.clone()));
      point[i] -= 2 * h;
      Sample below = sample(time, Endpoint.fixed(point));
      assertThat((above.value() - below.value()) / (2 * h))
          .isCloseTo(centre.gradient()[i], within(1e-4));
      for (int j = 0; j < 2; j++) {
        assertThat((above.gradient()[j] - below.gradient()[j]) / (2 * h))
            .isCloseTo(centre.hessian()[2 * i + j], within(1e-3));
      }
    }
  }

  /** z = log x is a random walk, so from a known start V(t, x) = (log x)^2 / (2 t). */
  @ParameterizedTest
  @ValueSource(doubles = {0.2, 1.5, 20})
  void multiplicativeDisturbanceHasTheClosedFormEvenWhereVIsConcave(double x) {
    ProblemDefinition problem =
        Problems.parse(
            """
            [states]
            x = { rate = "x*v", mean = 1, std = 1e-7 }
            [disturbances]
            v = { std = 1 }
            [outputs]
            y = { value = "x", std = 1 }
            """);
    Measurements record = Runs.record(problem, new double[][] {{0, 1}, {3, 1}});
    var points = List.of(new SamplePoint(2, Endpoint.fixed(new double[] {x})));
    Sample found = Runs.sample(problem.model(), record, 1e-6, points, Execution.silent()).get(0);
    double z = Math.log(x);
    assertThat(found.value() / (z * z / 4)).isCloseTo(1, within(1e-6));
    assertThat(found.gradient()[0] / (z / (2 * x))).isCloseTo(1, within(1e-6));
    assertThat(found.hessian()[0] / ((1 - z) / (2 * x * x))).isCloseTo(1, within(1e-5));
  }

  @Test
  void estimateAndStdAreTheMinimiserAndItsFullHessian() {
    SequentialResult result = Runs.exact(GROWTH, RECORD);
    Sample free = sample(3, Endpoint.free());
    assertThat(result.estimate().states()[3]).containsExactly(free.point(), within(1e-5));
    assertThat(result.estimate().std().orElseThrow()[3]).containsExactly(free.std(), within(1e-4));
    Endpoint aside = Endpoint.offset(new double[] {0.5, 0.1});
    assertThat(result.finalValue().apply(aside).value())
        .isCloseTo(sample(3, aside).value(), within(1e-4));
  }

  @Test
  void valueCountsEachRepeatedReading() {
    Measurements twice = Runs.record(GROWTH, new double[][] {{0, 0.2}, {0, -0.4}});
    var points = List.of(new SamplePoint(0, Endpoint.fixed(new double[] {1, 0.5})));
    assertThat(Runs.sample(GROWTH.model(), twice, 1e-8, points, Execution.silent()).get(0).value())
        .isCloseTo((1 + 4) / 2.0, within(1e-9));
  }

  @Test
  void unreachablePointFailsAndSpoilsNoOther() {
    var points =
        List.of(
            new SamplePoint(3, Endpoint.fixed(new double[] {-1, 0.5})),
            new SamplePoint(3, Endpoint.free()));
    List<Sample> samples = Runs.sample(GROWTH.model(), RECORD, 1e-5, points, Execution.silent());
    assertThat(samples.get(0).converged()).isFalse();
    assertThat(samples.get(1).value()).isCloseTo(sample(3, Endpoint.free()).value(), within(1e-5));
  }

  @Test
  void timeOutsideTheRecordIsRefused() {
    assertThatThrownBy(() -> sample(3.5, Endpoint.free()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("from 0 to 3");
  }
}
