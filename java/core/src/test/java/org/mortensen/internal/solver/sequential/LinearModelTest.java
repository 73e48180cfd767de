package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.testing.Problems;

/** On a linear model every result is the Kalman filter's or smoother's. */
class LinearModelTest {
  private static final double[][] OSCILLATOR = {{0, 1}, {-4, -0.3}};
  private static final double[][] FORCED = {{0}, {0.5}};
  private static final double[][] POSITION = {{1, 0}};

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void randomSystemsWithIrregularRowsAndMissingCells(int seed) {
    Random random = new Random(seed);
    int n = 1 + seed % 4;
    var system =
        new LinearSystem(
            matrix(random, n, n),
            matrix(random, 1, n)[0],
            matrix(random, n, 1 + seed % 2),
            matrix(random, 2, n),
            0.2);
    double[][] rows = rows(system, 25, k -> 0.02 + random.nextDouble() / 2);
    for (double[] row : rows) {
      row[1 + random.nextInt(2)] += random.nextInt(3) == 0 ? Double.NaN : 0;
    }
    assertEqualsKalman(system, rows, 0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1e-3, 0.1})
  void alternatingStepSizes(double brief) {
    var system = new LinearSystem(OSCILLATOR, new double[] {0, 1}, FORCED, POSITION, 0.1);
    assertEqualsKalman(system, rows(system, 80, k -> k % 2 == 0 ? brief : 1.5), 0);
  }

  @Test
  void inputStepAtTheLastRowReachesTheOutputButNotTheState() {
    var system = new LinearSystem(OSCILLATOR, new double[] {3, 1}, FORCED, POSITION, 0.1);
    double[][] rows = rows(system, 10, k -> 0.3);
    rows[9][1] += 50;
    rows[9][2] += 100;
    assertEqualsKalman(system, rows, 0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e2, 1e4, 1e7})
  void stiffModelBetweenSparseRows(double rate) {
    double[][] a = {{-0.2, 1}, {-0.1 * rate, -rate}};
    double[][] both = {{0.3, 0}, {0, Math.sqrt(rate)}};
    double[][] slow = {{0.3}, {0}};
    for (double[][] f : List.of(both, slow)) {
      var system = new LinearSystem(a, new double[] {0, rate}, f, new double[][] {{1, 0.5}}, 0.1);
      assertEqualsKalman(system, rows(system, 8, k -> 2), 0);
    }
  }

  @Test
  void faintDisturbanceOfAVeryFastStateStillCounts() {
    double[][] a = {{-0.2, 0}, {1e8, -1e8}};
    double[][] f = {{0.3, 0}, {0, 300}};
    var system = new LinearSystem(a, new double[2], f, POSITION, 0.1);
    assertEqualsKalman(system, rows(system, 5, k -> 2), 0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {5, 1e3, 1e6})
  void fastStableStateWithoutDisturbance(double rate) {
    double[][] a = {{-0.1, 1}, {0, -rate}};
    var system = new LinearSystem(a, new double[2], new double[][] {{0.3}, {0}}, POSITION, 0.1);
    assertEqualsKalman(system, rows(system, 200, k -> 1), 1e-4);
  }

  @Test
  void noDisturbances() {
    var system = new LinearSystem(OSCILLATOR, new double[] {0, 1}, new double[2][0], POSITION, 0.1);
    assertEqualsKalman(system, rows(system, 60, k -> 0.25), 0);
  }

  @Test
  void chainOfIntegratorsWithPreciseReadings() {
    double[][] a = {{0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}, {0, 0, 0, 0}};
    double[][] f = {{0}, {0}, {0}, {30}};
    var system = new LinearSystem(a, new double[4], f, new double[][] {{1, 0, 0, 0}}, 0.01);
    assertEqualsKalman(system, rows(system, 40, k -> 1), 0);
  }

  /**
   * With no disturbance the answer is a straight line's least-squares fit, known in closed form.
   */
  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 1e-7, 1e-12})
  void tinyReadingStdUnderAWidePriorKeepsTheCovarianceDefinite(double std) {
    ProblemDefinition problem =
        Problems.parse(
            """
            [states]
            x = { rate = "w", std = 1e6 }
            w = { rate = "0", std = 1e6 }
            [outputs]
            y = { value = "x", std = %s }
            """
                .formatted(std));
    RowFilter filter = Runs.filter(problem, Execution.silent());
    Runs.add(filter, problem, 0, 1);
    for (int count = 2; count <= 50; count++) {
      Runs.add(filter, problem, count - 1, 1 + 0.5 * (count - 1));
      double[] p = filter.covariance();
      double slope = 12 * std * std / (count * (count * count - 1.0));
      double level = std * std * (4.0 * count - 2) / (count * (count + 1.0));
      assertThat(p[3]).isCloseTo(slope, withinPercentage(0.01));
      assertThat(p[0]).isCloseTo(level, withinPercentage(0.01));
      assertThat(p[0] * p[3] - p[1] * p[2]).isPositive();
    }
    assertThat(filter.estimate()[1]).isCloseTo(0.5, withinPercentage(1e-8));
  }

  private static void assertEqualsKalman(LinearSystem system, double[][] rows, double floor) {
    ProblemDefinition problem = system.problem();
    Measurements record = Runs.record(problem, rows);
    LinearSystem.Solution kalman = system.solve(rows);
    Execution execution = Execution.silent();
    SequentialResult ekf = Sequential.ekf(problem.model(), record, Runs.TOLERANCE, execution);
    for (SequentialResult result : List.of(Runs.exact(problem, record), ekf)) {
      assertThat(Runs.sigmas(result.estimate().states(), kalman.filtered(), floor))
          .isLessThan(1e-4);
      assertThat(Runs.stdError(result.estimate(), kalman.filtered(), floor)).isLessThan(1e-5);
      var smoothed =
          new Trajectory(record.outputTimes(), kalman.smoothed(), kalman.filtered().std());
      assertThat(Runs.sigmas(result.smoothed().states(), smoothed, floor)).isLessThan(1e-3);
      assertThat(result.estimatedError()).isLessThan(Runs.TOLERANCE);
      double[] last = kalman.innovations()[rows.length - 1];
      assertThat(result.innovations()[rows.length - 1])
          .usingComparatorWithPrecision(1e-3)
          .containsExactly(last);
    }
    if (floor == 0) {
      var end = List.of(new SamplePoint(record.end(), Endpoint.free()));
      Sample sample = Runs.sample(problem.model(), record, 1e-5, end, execution).get(0);
      assertThat(sample.value()).isCloseTo(kalman.value(), withinPercentage(1e-3));
    }
  }

  /** Returns rows of noise about a slow wave, with an input that steps at every third. */
  private static double[][] rows(LinearSystem system, int count, IntToDoubleFunction gap) {
    Random random = new Random(count);
    int outputs = system.c().length;
    double[][] rows = new double[count][outputs + 2];
    for (int k = 0; k < count; k++) {
      rows[k][0] = k == 0 ? 0 : rows[k - 1][0] + gap.applyAsDouble(k);
      for (int j = 1; j <= outputs; j++) {
        rows[k][j] = Math.sin(rows[k][0] / 3 + j) + system.outputStd() * random.nextGaussian();
      }
      rows[k][outputs + 1] = k % 3 == 0 ? random.nextDouble() : rows[k - 1][outputs + 1];
    }
    return rows;
  }

  private static double[][] matrix(Random random, int rows, int columns) {
    double[][] matrix = new double[rows][];
    for (int i = 0; i < rows; i++) {
      matrix[i] = random.doubles(columns, -1, 1).toArray();
    }
    return matrix;
  }
}
