package org.mortensen.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.model.Continuation.Gap;
import org.mortensen.testing.Problems;

class ContinuationTest {
  private static final Model GIVEN =
      Problems.parse(
              """
              [states]
              "x[i=1:2]" = { rate = "x[i] - sqrt(x[i]) + w", mean = 1, std = 1 }
              z = { rate = "(1 - z)^0.75", mean = 0, std = 1 }
              [disturbances]
              w = { std = 1 }
              [outputs]
              y = { value = "x[1]", std = 1 }
              """)
          .model();

  private static final Model CONTINUED =
      GIVEN.continued(List.of(new Gap(0, 0.08, 0), new Gap(2, 0.98, 1)));

  private static Evaluator at(Model model, double... states) {
    Evaluator evaluator = model.evaluator(1);
    evaluator.load(0, 0, new double[0], states, states.length);
    evaluator.evaluate(Order.JACOBIAN, 1);
    return evaluator;
  }

  private static double[] values(Model model, double... states) {
    return Arrays.stream(at(model, states).values()).mapToDouble(lanes -> lanes[0]).toArray();
  }

  @Test
  void nothingChangesWithinTheLimits() {
    assertThat(values(CONTINUED, 0.08, 0.01, 0.98))
        .containsExactly(values(GIVEN, 0.08, 0.01, 0.98));
  }

  @Test
  void onlyTheRootsOfLimitedStatesLevelOff() {
    double[] far = values(CONTINUED, -100, -1, 100);
    assertThat(far[0]).isCloseTo(-100 - Math.sqrt(0.04), within(1e-6));
    assertThat(far[1]).isNaN();
    assertThat(far[2]).isCloseTo(Math.pow(0.01, 0.75), within(1e-6));
    assertThat(far[3]).isEqualTo(-100);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.08, 0.06, 0, -0.3})
  void theSlopeIsThatOfTheValues(double x) {
    double difference =
        (values(CONTINUED, x + 1e-6, 1, 0)[0] - values(CONTINUED, x - 1e-6, 1, 0)[0]) / 2e-6;
    assertThat(CONTINUED.jacobianPattern().rows()[0]).isZero();
    assertThat(CONTINUED.jacobianPattern().columns()[0]).isZero();
    assertThat(at(CONTINUED, x, 1, 0).jacobian()[0][0]).isCloseTo(difference, within(1e-7));
  }
}
