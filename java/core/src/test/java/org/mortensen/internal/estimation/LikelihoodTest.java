package org.mortensen.internal.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.solver.sequential.Evidence;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.testing.Problems;

class LikelihoodTest {
  private static final String WALK =
      """
      [states]
      x = { rate = "w", mean = 0, std = 10 }
      [disturbances]
      w = { std = 0.4 }
      [outputs]
      y = { value = "x", std = 0.7 }
      """;

  private static double[] walk(double drift) {
    Random random = new Random(5);
    double[] readings = new double[150];
    double x = 3;
    for (int k = 0; k < readings.length; k++) {
      readings[k] = k % 11 == 7 ? Double.NaN : x + 0.7 * random.nextGaussian();
      x += drift * random.nextGaussian();
    }
    return readings;
  }

  /** The prediction-error decomposition of the scalar Kalman filter. */
  private static double kalman(double[] readings, double drift, double noise) {
    double mean = 0;
    double variance = 100;
    double sum = 0;
    for (double y : readings) {
      if (!Double.isNaN(y)) {
        double total = variance + noise * noise;
        sum -= (Math.log(2 * Math.PI * total) + (y - mean) * (y - mean) / total) / 2;
        mean += variance / total * (y - mean);
        variance *= noise * noise / total;
      }
      variance += drift * drift;
    }
    return sum;
  }

  @ParameterizedTest
  @ValueSource(strings = {"exact", "ekf"})
  void aLinearModelHasTheKalmanFiltersLikelihood(String method) {
    double[] readings = walk(0.4);
    Estimation run = Estimations.of(Problems.parse(WALK, "method.name=" + method), 1, readings);
    assertThat(run.evidence().logLikelihood()).isCloseTo(kalman(readings, 0.4, 0.7), within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 1, 300})
  void aFittedLevelMaximisesItFromAnyGuess(double guess) {
    double[] readings = walk(0.4);
    Estimation run =
        Estimations.of(
            Problems.parse(WALK, "disturbances.w.fit=true", "disturbances.w.std=" + guess),
            1,
            readings);
    double best = Estimations.argmin(drift -> -kalman(readings, drift, 0.7), 0.01, 3);
    double peak = kalman(readings, best, 0.7);
    double fall =
        2 * peak - kalman(readings, best + 1e-3, 0.7) - kalman(readings, best - 1e-3, 0.7);
    Evidence.Level level = run.evidence().noise().get(0);
    assertThat(level.name()).isEqualTo("w");
    assertThat(level.estimate()).isCloseTo(best, within(0.01 * level.std()));
    assertThat(level.std()).isCloseTo(1e-3 / Math.sqrt(fall), withinPercentage(1));
    assertThat(run.evidence().logLikelihood()).isCloseTo(peak, within(1e-4));
    assertThat(run.warnings()).isEmpty();
  }

  @Test
  void aLevelThatTheDataDoNotFixGetsAWarning() {
    double[] readings = new double[60];
    Arrays.setAll(readings, k -> k % 2 == 0 ? 0.7 : -0.7);
    Estimation run = Estimations.of(Problems.parse(WALK, "disturbances.w.fit=true"), 1, readings);
    assertThat(run.warnings()).anyMatch(text -> text.contains("do not fix the std of w"));
  }

  @Test
  void aContinuousRecordHasNoneToMaximise() {
    var problem = Problems.reference("harmonic", "disturbances.v.fit=true");
    assertThatThrownBy(
            () ->
                new Pipeline(
                        problem,
                        problem.measurements(Optional.empty()),
                        RunOptions.DEFAULT,
                        Execution.silent())
                    .close())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("fit = true needs discrete sampling");
  }
}
