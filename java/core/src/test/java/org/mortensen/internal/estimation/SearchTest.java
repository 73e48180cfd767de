package org.mortensen.internal.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.solver.sequential.Evidence;
import org.mortensen.internal.solver.sequential.Sequential;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.testing.Problems;

/** The search for lower minima, on the reaction 2A → B of Haseltine and Rawlings (2005). */
class SearchTest {
  private static final String REACTOR =
      """
      [states]
      A = { rate = "-0.32*A^2", mean = 0.1, std = 6 }
      B = { rate = "0.16*A^2", mean = 4.5, std = 6 }
      [outputs]
      P = { value = "A + B", std = 0.1 }
      """;
  private static final double STEP = 0.1;

  private static double remaining(double start, int row) {
    return start / (1 + 0.32 * start * row * STEP);
  }

  private static double[] pressures(int seed) {
    Random random = new Random(seed);
    double[] readings = new double[101];
    Arrays.setAll(readings, k -> 1 + (3 + remaining(3, k)) / 2 + 0.1 * random.nextGaussian());
    return readings;
  }

  /** Returns the least energy of the paths on which A starts at a value. B enters linearly. */
  private static double energy(double[] readings, double start) {
    double[] rest = new double[readings.length];
    Arrays.setAll(rest, k -> readings[k] - (start + remaining(start, k)) / 2);
    double b = (100 * Arrays.stream(rest).sum() + 4.5 / 36) / (100 * rest.length + 1 / 36.0);
    double prior = (Math.pow(start - 0.1, 2) + Math.pow(b - 4.5, 2)) / 72;
    return prior + 50 * Arrays.stream(rest).map(r -> (r - b) * (r - b)).sum();
  }

  static IntStream seeds() {
    return IntStream.rangeClosed(1, 6);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theReactorEndsAtTheLowestMinimum(int seed) {
    double[] readings = pressures(seed);
    double start = Estimations.argmin(a -> energy(readings, a), -0.31, 20);
    for (String[] bounds : new String[][] {{}, {"states.A.min=0", "states.B.min=0"}}) {
      Estimation run = Estimations.of(Problems.parse(REACTOR, bounds), STEP, readings);
      assertThat(Estimations.last(run)[0]).isCloseTo(remaining(start, 100), within(1e-5));
      assertThat(run.evidence().energy()).isCloseTo(energy(readings, start), within(1e-3));
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theBoundedReactorIsAtTheLowestMinimumInItsFirstRows(int seed) {
    double[] readings = Estimations.first(9, pressures(seed));
    var problem = Problems.parse(REACTOR, "states.A.min=0");
    double[][] found = Estimations.of(problem, STEP, readings).estimate().states();
    for (int k = 1; k < readings.length; k++) {
      double[] known = Estimations.first(k + 1, readings);
      double start = Estimations.argmin(a -> a < 0 ? 1e9 : energy(known, a), 0, 20);
      assertThat(found[k][0]).as("row %d", k).isCloseTo(remaining(start, k), within(1e-4));
    }
  }

  /** In these records a jump of Van der Pol's oscillator falls next to a row. */
  @ParameterizedTest
  @ValueSource(ints = {5, 8, 13})
  void aFrontEndsOnTheRightSideOfEveryReading(int seed) {
    var problem =
        Problems.parse(
            """
            states.x = { rate = "v", mean = 1.8, std = 0.3 }
            states.v = { rate = "100*(1 - x^2)*v - x + w", mean = 0, std = 0.5 }
            disturbances.w = { std = 0.1 }
            outputs.y = { value = "x", std = 0.1 }
            data.step = 1
            time.end = 92
            simulation.start = { x = 2, v = 0 }
            """,
            "simulation.seed=" + seed);
    Execution execution = Execution.silent();
    var record = problem.measurements(Optional.empty());
    var result = Sequential.exact(problem.model(), record, 1e-5, true, execution);
    // The energy is about half the rows, and a reading on the wrong side adds over 300.
    assertThat(result.evidence().energy()).isLessThan(80);
    assertThat(result.estimatedError()).isLessThan(1e-5);
    assertThat(execution.warnings()).allMatch(text -> text.contains("another minimum"));
  }

  @Test
  void neitherThreadsNorLaterRowsHaveASay() {
    double[] readings = pressures(1);
    var problem = Problems.parse(REACTOR);
    double[][] whole = Estimations.on(1, problem, STEP, readings).estimate().states();
    assertThat(Estimations.on(3, problem, STEP, readings).estimate().states()).isDeepEqualTo(whole);
    double[][] early =
        Estimations.of(problem, STEP, Estimations.first(12, readings)).estimate().states();
    for (int k = 0; k < early.length; k++) {
      assertThat(early[k]).containsExactly(whole[k], within(2e-4));
    }
  }

  @Test
  void aCloseRivalIsReportedUnlessTheSearchIsOff() {
    String square =
        """
        [states]
        x = { rate = "0", mean = 0.1, std = 1 }
        [outputs]
        y = { value = "x^2", std = 0.3 }
        """;
    double[] readings = {4, 4, 4, 4};
    Estimation run = Estimations.of(Problems.parse(square), 1, readings);
    double other =
        Estimations.argmin(x -> Math.pow(x - 0.1, 2) + 4 * Math.pow((x * x - 4) / 0.3, 2), -3, 0);
    Evidence.Rival rival = run.evidence().rivals().get(0);
    assertThat(rival.state()[0]).isCloseTo(other, within(1e-5));
    assertThat(rival.energy() - run.evidence().energy()).isCloseTo(-0.2 * other, within(1e-3));
    assertThat(run.warnings()).anyMatch(text -> text.contains("fits almost as well"));
    Estimation alone = Estimations.of(Problems.parse(square, "method.search=false"), 1, readings);
    assertThat(alone.evidence().rivals()).isEmpty();
    assertThat(Estimations.last(alone)).containsExactly(Estimations.last(run), within(1e-5));
  }
}
