package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.MortensenException;
import org.mortensen.run.NoSolutionException;
import org.mortensen.testing.Problems;

/** Nonlinear cases that break estimators. {@link LinearModelTest} has the linear ones. */
class HardCasesTest {
  private static final String PENDULUM =
      """
      [parameters]
      a = 1
      b = 1
      c = 1
      g = { mean = "9*c", std = "2*c" }
      [states]
      q = { rate = "a*w/b", mean = "a", std = "0.5*a" }
      w = { rate = "b*(-g/c*sin(q/a) - 0.1*w/b + v)", mean = 0, std = "b" }
      [disturbances]
      v = { std = 0.2 }
      [outputs]
      y = { value = "sin(q/a)", std = 0.05 }
      [data]
      step = 0.2
      [time]
      end = 8
      [simulation]
      start = { q = 1.3, g = 9.8 }
      seed = 1
      """;

  @ParameterizedTest
  @CsvSource({"1e8,1,1", "1e-8,1,1", "1,1e8,1", "1,1e-8,1", "1,1,1e8", "1e-8,1e8,1e-8"})
  void changingUnitsChangesNothingElse(double a, double b, double c) {
    ProblemDefinition plain = Problems.parse(PENDULUM);
    Measurements record = plain.measurements(Optional.empty());
    SequentialResult expected = Runs.exact(plain, record);
    ProblemDefinition scaled =
        Problems.parse(PENDULUM, "parameters.a=" + a, "parameters.b=" + b, "parameters.c=" + c);
    SequentialResult found = Runs.exact(scaled, record);
    double[] units = {a, b, c};
    Trajectory back =
        new Trajectory(
            record.outputTimes(),
            divide(found.estimate().states(), units),
            found.estimate().std().map(std -> divide(std, units)));
    assertThat(Runs.sigmas(back.states(), expected.estimate(), 0)).isLessThan(1e-8);
    assertThat(Runs.stdError(back, expected.estimate(), 0)).isLessThan(1e-8);
    assertThat(found.estimatedError()).isCloseTo(expected.estimatedError(), within(1e-9));
  }

  private static double[][] divide(double[][] rows, double[] units) {
    return Arrays.stream(rows)
        .map(row -> IntStream.range(0, row.length).mapToDouble(i -> row[i] / units[i]).toArray())
        .toArray(double[][]::new);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 1e-9, 1e-12})
  void tinyStdOfANonlinearOutput(double std) {
    ProblemDefinition problem =
        Problems.parse(PENDULUM, "outputs.y.std=" + std, "simulation.start.q=1.1", "time.end=3");
    Measurements record = problem.measurements(Optional.empty());
    SequentialResult result = Runs.exact(problem, record);
    for (int k = 0; k < record.outputTimes().length; k++) {
      double angle = record.truth().orElseThrow().states()[k][0];
      assertThat(result.estimate().states()[k][0]).isCloseTo(angle, within(1e-5));
      double found = result.estimate().std().orElseThrow()[k][0];
      assertThat(found * Math.cos(angle) / std).isCloseTo(1, within(1e-2));
    }
    double[] p = result.covariance();
    assertThat(p[4] * p[8] - p[5] * p[7]).isPositive();
  }

  @Test
  void robertsonKineticsBetweenSparseRows() {
    assertConverged(
        """
        [states]
        a = { rate = "-0.04*a + 1e4*b*c + v", mean = 0.95, std = 0.1 }
        b = { rate = "0.04*a - 1e4*b*c - 3e7*b^2", mean = 0, std = 1e-6 }
        c = { rate = "3e7*b^2", mean = 0, std = 0.01 }
        [disturbances]
        v = { std = 0.001 }
        [outputs]
        y = { value = "c", std = 0.005 }
        [data]
        step = 4
        [time]
        end = 40
        [simulation]
        start = { a = 1 }
        seed = 1
        """,
        new double[] {0.720487868218, 9.21306853261e-6, 0.28517311588},
        new double[] {0.00875868001, 5.69434239e-8, 0.00204921808});
  }

  @Test
  void relaxationOscillatorThatJumpsBetweenRows() {
    assertConverged(
        """
        [states]
        x = { rate = "w", mean = 1.9, std = 0.2 }
        w = { rate = "1000*((1 - x^2)*w - x) + v", mean = 0, std = 1 }
        [disturbances]
        v = { std = 10 }
        [outputs]
        y = { value = "x", std = 0.05 }
        [data]
        step = 0.25
        [time]
        end = 1.25
        [simulation]
        start = { x = 2 }
        seed = 1
        """,
        new double[] {-1.68370298154, 0.916924774855},
        new double[] {0.0166707303, 0.166158948});
  }

  /** The jump takes a thousandth of an interval, and a reading moves it by many times that. */
  @ParameterizedTest
  @ValueSource(ints = {20, 22})
  void frontMovesByManyTimesItsWidth(int seed) {
    ProblemDefinition problem =
        Problems.parse(
            """
            [states]
            x = { rate = "w", mean = 1.28, std = 0.03 }
            w = { rate = "1000*(1 - x^2)*w - x + v", mean = 0, std = 0.5 }
            [disturbances]
            v = { std = 0.1 }
            [outputs]
            y = { value = "x", std = 0.03 }
            [data]
            step = 10
            [time]
            end = 120
            [simulation]
            start = { x = 1.28 }
            """,
            "simulation.seed=" + seed);
    Measurements record = problem.measurements(Optional.empty());
    SequentialResult result = Runs.exact(problem, record);
    Trajectory careful =
        Sequential.exact(problem.model(), record, 3e-7, false, Execution.silent()).estimate();
    int end = record.outputTimes().length - 1;
    assertThat(result.estimate().states()[end][0])
        .isCloseTo(record.truth().orElseThrow().states()[end][0], within(0.01));
    assertThat(Runs.sigmas(result.estimate().states(), careful, 0)).isLessThan(1e-2);
    assertThat(result.estimatedError()).isLessThan(Runs.TOLERANCE);
  }

  @Test
  void pathsThatCrossKinks() {
    assertConverged(
        """
        [states]
        x = { rate = "w", mean = 1, std = 0.5 }
        w = { rate = "-x - 0.5*abs(x) - 0.2*w*abs(w) + step(t - 2.03) + v", mean = 0, std = 1 }
        [disturbances]
        v = { std = 0.2 }
        [outputs]
        y = { value = "x", std = 0.1 }
        [data]
        step = 0.4
        [time]
        end = 8
        [simulation]
        start = { x = 1.3 }
        seed = 1
        """,
        new double[] {-0.177650931737, -0.271306962597},
        new double[] {0.0716725203, 0.150732311});
  }

  /**
   * The last row is that of an independent solver (direct collocation, to 1e-8), within what the
   * manual promises. The estimate covers the truth, and a more careful run confirms the other rows.
   */
  private static void assertConverged(String toml, double[] last, double[] lastStd) {
    ProblemDefinition problem = Problems.parse(toml);
    Measurements record = problem.measurements(Optional.empty());
    SequentialResult result = Runs.exact(problem, record);
    int end = record.outputTimes().length - 1;
    for (int i = 0; i < last.length; i++) {
      assertThat(result.estimate().states()[end][i] / last[i]).isCloseTo(1, within(1e-5));
      assertThat(result.estimate().std().orElseThrow()[end][i] / lastStd[i])
          .isCloseTo(1, within(5e-4));
    }
    Trajectory careful =
        Sequential.exact(problem.model(), record, 3e-7, false, Execution.silent()).estimate();
    assertThat(Runs.sigmas(record.truth().orElseThrow().states(), careful, 0)).isLessThan(4);
    assertThat(Runs.sigmas(result.estimate().states(), careful, 0)).isLessThan(1e-3);
    assertThat(Runs.stdError(result.estimate(), careful, 0)).isLessThan(5e-4);
    assertThat(result.estimatedError()).isLessThan(Runs.TOLERANCE);
  }

  private static ProblemDefinition scalar(String rate, String output, double mean, double std) {
    return Problems.parse(
        """
        [states]
        x = { rate = "%s", mean = %s, std = 1 }
        [disturbances]
        v = { std = 1 }
        [outputs]
        y = { value = "%s", std = %s }
        """
            .formatted(rate, mean, output, std));
  }

  @ParameterizedTest
  @ValueSource(strings = {"x^0 - 1", "x^2", "x*abs(x)", "abs(x)^3", "norm(x, x)^2"})
  void termsThatAreFlatAtZeroLeaveARandomWalk(String term) {
    ProblemDefinition problem = scalar(term + " + v", "x", 0, 1);
    Trajectory found =
        Runs.exact(problem, Runs.record(problem, new double[] {0, 0}, new double[] {1, 0}))
            .estimate();
    assertThat(found.states()[1][0]).isCloseTo(0, within(1e-12));
    assertThat(found.std().orElseThrow()[1][0]).isCloseTo(Math.sqrt(0.6), within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"-sqrt(x), x, 0, sqrt(x)", "0, sqrt(x), 0, sqrt(x)", "-1 - sqrt(x), x, 1, sqrt(x)"})
  void infiniteDerivativeIsNamed(String rate, String output, double mean, String named) {
    ProblemDefinition problem = scalar(rate + " + 1e-3*v", output, mean, 1e-3);
    assertThatThrownBy(
            () ->
                Runs.exact(
                    problem, Runs.record(problem, new double[] {0, mean}, new double[] {5, -4})))
        .isInstanceOf(MortensenException.class)
        .hasMessageContaining(named);
  }

  @Test
  void disturbedPathIsFoundWhereTheUndisturbedOneEscapes() {
    ProblemDefinition problem = scalar("x^2 + v", "x", 1, 0.1);
    Measurements record = Runs.record(problem, new double[] {0, 1}, new double[] {2, 1});
    assertThat(Runs.exact(problem, record).estimate().states()[1][0]).isCloseTo(1, within(0.1));
    assertThatThrownBy(() -> Sequential.ekf(problem.model(), record, 1e-5, Execution.silent()))
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("t = 2")
        .hasMessageContaining("grows without bound");
  }

  /** Readings of x^2 make two wells, and weak readings of x slowly drain the one first taken. */
  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.8, 1.3, 2, 3})
  void estimateLeavesAWellThatVanishesAndSaysSo(double weakStd) {
    ProblemDefinition problem =
        Problems.parse(
            """
            [states]
            x = { rate = "0", mean = 0.8, std = 3 }
            [outputs]
            square = { value = "x^2", std = 0.3 }
            plain = { value = "x", std = %s }
            """
                .formatted(weakStd));
    List<double[]> rows = new ArrayList<>();
    rows.add(new double[] {0, 1, Double.NaN});
    for (int k = 1; k <= 12 * weakStd * weakStd; k++) {
      rows.add(new double[] {k, Double.NaN, -1});
    }
    Execution execution = Execution.silent();
    Measurements record = Runs.record(problem, rows.toArray(double[][]::new));
    double[][] states =
        Sequential.exact(problem.model(), record, 1e-5, false, execution).estimate().states();
    double followed = 1;
    for (int k = 0; k < states.length; k++) {
      double weight = k / (weakStd * weakStd);
      followed =
          downhill(x -> (x - 0.8) / 9 + 2 * x * (x * x - 1) / 0.09 + weight * (x + 1), followed);
      assertThat(states[k][0]).as("row %s", k).isCloseTo(followed, within(1e-4));
    }
    assertThat(followed).isNegative();
    assertThat(execution.warnings()).filteredOn(text -> text.contains("vanished")).hasSize(1);
  }

  /** Follows a slope down to where it vanishes. */
  private static double downhill(DoubleUnaryOperator slope, double start) {
    double x = start;
    for (int i = 0; i < 1_000_000 && Math.abs(slope.applyAsDouble(x)) > 1e-9; i++) {
      x -= 2e-3 * slope.applyAsDouble(x);
    }
    return x;
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-9, -1e-6})
  void estimateLeavesAMinimumThatTurnsIntoAMaximum(double mean) {
    ProblemDefinition problem = scalar("v", "x^2", mean, 0.1);
    Execution execution = Execution.silent();
    Measurements record = Runs.record(problem, new double[] {0, 4});
    double x =
        Sequential.exact(problem.model(), record, 1e-5, false, execution).estimate().states()[0][0];
    assertThat(Math.abs(x)).isCloseTo(Math.sqrt(4 - 0.005), within(1e-4));
    assertThat(execution.warnings()).anyMatch(text -> text.contains("moved to another"));
  }

  @Test
  void minimumOnACornerIsFoundAndFlagged() {
    ProblemDefinition problem = scalar("v", "abs(x)", 0.5, 0.1);
    Execution execution = Execution.silent();
    Measurements record = Runs.record(problem, new double[] {0, -0.2});
    SequentialResult result = Sequential.exact(problem.model(), record, 1e-5, false, execution);
    assertThat(result.estimate().states()[0][0]).isCloseTo(0, within(1e-3));
    assertThat(execution.warnings()).anyMatch(text -> text.contains("corner"));
  }

  @ParameterizedTest
  @CsvSource({"abs(x), 0", "abs(x - 3), 3"})
  void estimateLeavesTheTopOfACorner(String output, double mean) {
    ProblemDefinition problem = scalar("v", output, mean, 0.1);
    Trajectory found = Runs.exact(problem, Runs.record(problem, new double[] {0, 2})).estimate();
    assertThat(Math.abs(found.states()[0][0] - mean)).isCloseTo(200.0 / 101, within(1e-9));
  }

  @Test
  void estimateLeavesTheTipOfANorm() {
    ProblemDefinition problem = scalar("v", "norm(x, 2*x)", 0, 0.1);
    double x =
        Runs.exact(problem, Runs.record(problem, new double[] {0, 2})).estimate().states()[0][0];
    assertThat(Math.abs(x)).isCloseTo(200 * Math.sqrt(5) / 501, within(1e-9));
  }

  @Test
  void stateThatIsAlwaysZeroHasNoError() {
    ProblemDefinition problem = scalar("-x", "x", 0, 0.1);
    double[][] rows = new double[500][];
    Arrays.setAll(rows, k -> new double[] {k, 0});
    assertThat(Runs.exact(problem, Runs.record(problem, rows)).estimatedError()).isLessThan(1e-5);
  }

  @Test
  void endlessSwitchingFailsWithItsTime() {
    ProblemDefinition problem = scalar("0.5 - sign(x)", "x", 1, 0.1);
    Measurements record = Runs.record(problem, new double[] {0, 1}, new double[] {3, 0});
    assertThatThrownBy(() -> Sequential.ekf(problem.model(), record, 1e-5, Execution.silent()))
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("switches without end");
  }

  @Test
  void angleOutputWrapsAround() {
    ProblemDefinition problem =
        Problems.parse(
            """
            [states]
            q = { rate = "w", mean = 0, std = 0.5 }
            w = { rate = "0", mean = 0.9, std = 0.3 }
            [outputs]
            y = { value = "q", std = 0.01, period = "2*pi" }
            """);
    double[][] rows = new double[30][];
    Arrays.setAll(rows, k -> new double[] {k, Math.IEEEremainder(k, 2 * Math.PI)});
    assertThat(Runs.exact(problem, Runs.record(problem, rows)).estimate().states()[29])
        .containsExactly(new double[] {29, 1}, within(1e-4));
  }
}
