package org.mortensen.internal.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.run.BadInputException;
import org.mortensen.testing.Problems;

class RobustLossTest {
  private static final String CONSTANT =
      """
      [states]
      x = { rate = "0", mean = 0, std = 2 }
      [outputs]
      y = { value = "x", std = 0.5 }
      """;
  private static final double[] READINGS = {1.1, 0.6, 1.3, 14, 0.8, 1.9, -0.4, 1.2};

  private static double loss(String key, double r) {
    if (key.equals("student")) {
      return 1.25 * Math.log1p(r * r / 1.5);
    }
    return Math.abs(r) <= 1.5 ? r * r / 2 : 1.5 * Math.abs(r) - 1.125;
  }

  @ParameterizedTest
  @ValueSource(strings = {"huber", "student"})
  void eachRowMinimisesTheStatedLoss(String key) {
    Estimation run =
        Estimations.of(Problems.parse(CONSTANT, "outputs.y." + key + "=1.5"), 1, READINGS);
    double lowest = Double.NaN;
    for (int k = 0; k < READINGS.length; k++) {
      double[] seen = Estimations.first(k + 1, READINGS);
      DoubleUnaryOperator energy =
          x -> x * x / 8 + Arrays.stream(seen).map(y -> loss(key, (y - x) / 0.5)).sum();
      double best = Estimations.argmin(energy, -5, 20);
      assertThat(run.estimate().states()[k][0]).isCloseTo(best, within(1e-5));
      lowest = energy.applyAsDouble(best);
    }
    assertThat(run.evidence().energy()).isCloseTo(lowest, within(1e-6));
    assertThat(run.warnings()).isEmpty();
  }

  @Test
  void withoutOneTheWildReadingIsNamed() {
    Estimation run = Estimations.of(Problems.parse(CONSTANT), 1, READINGS);
    assertThat(run.warnings()).singleElement().asString().contains("t = 3 ", "huber", "student");
  }

  @ParameterizedTest
  @ValueSource(strings = {"huber=-1", "huber=0", "student=0"})
  void aThresholdMustBePositive(String setting) {
    assertThatThrownBy(() -> Problems.parse(CONSTANT, "outputs.y." + setting))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("must be above 0");
  }

  @Test
  void anOutputHasOneLoss() {
    assertThatThrownBy(() -> Problems.parse(CONSTANT, "outputs.y.huber=1", "outputs.y.student=4"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("either huber or student");
  }
}
