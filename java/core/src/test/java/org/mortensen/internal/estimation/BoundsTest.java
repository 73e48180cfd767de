package org.mortensen.internal.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;
import org.mortensen.testing.Problems;

class BoundsTest {
  private static final String WALK =
      """
      [states]
      x = { rate = "w", mean = -0.5, std = 1, min = 0, max = 0.7 }
      [disturbances]
      w = { std = 0.2 }
      [outputs]
      y = { value = "x", std = 0.3 }
      """;

  /** Solves the walk's quadratic programme by projected Gauss-Seidel sweeps. */
  private static double[] boundedPath(double[] readings) {
    double[] x = new double[readings.length];
    for (int sweep = 0; sweep < 2000; sweep++) {
      for (int k = 0; k < x.length; k++) {
        boolean more = k + 1 < x.length;
        double pull = readings[k] / 0.09 + (k == 0 ? -0.5 : 25 * x[k - 1]);
        double weight = 1 / 0.09 + (k == 0 ? 1 : 25) + (more ? 25 : 0);
        x[k] = Math.max(0, Math.min(0.7, (pull + (more ? 25 * x[k + 1] : 0)) / weight));
      }
    }
    return x;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void everyRowAndTheSmoothedPathSolveTheBoundedProblem(int seed) {
    Random random = new Random(seed);
    double[] readings = new double[40];
    Arrays.setAll(readings, k -> 0.3 + 0.8 * Math.sin(k / 3.0) + 0.3 * random.nextGaussian());
    Estimation run = Estimations.of(Problems.parse(WALK), 1, readings);
    double[] path = boundedPath(readings);
    assertThat(path).contains(0, 0.7);
    for (int k = 0; k < readings.length; k++) {
      double row = boundedPath(Estimations.first(k + 1, readings))[k];
      assertThat(run.estimate().states()[k][0]).isBetween(0.0, 0.7).isCloseTo(row, within(1e-5));
      assertThat(run.smoothed().orElseThrow().states()[k][0])
          .isBetween(0.0, 0.7)
          .isCloseTo(path[k], within(1e-5));
    }
  }

  @Test
  void theStdIgnoresTheBounds() {
    Estimation run = Estimations.of(Problems.parse(WALK), 1, -2, Double.NaN);
    assertThat(run.estimate().states()[0][0]).isZero();
    assertThat(run.estimate().std().orElseThrow()[0][0])
        .isCloseTo(Math.sqrt(0.09 / 1.09), within(1e-9));
  }

  @Test
  void aBoundHoldsBetweenTheRows() {
    // The readings ask for x = 2 sin t, whose peak of 2 lies between two rows.
    Estimation run =
        Estimations.of(
            Problems.parse(
                """
                [parameters]
                a = { mean = 0, std = 100 }
                [states]
                x = { rate = "a*cos(t)", mean = 0, std = 1e-6, max = 1 }
                [outputs]
                y = { value = "x", std = 1 }
                """),
            2.8,
            0,
            2 * Math.sin(2.8));
    assertThat(Estimations.last(run)[1]).isCloseTo(1, within(1e-4));
  }

  @Test
  void boundsThatExcludeEveryPathAreNamed() {
    var problem = Problems.parse(WALK, "states.x.rate=\"1 + 0*w\"");
    assertThatThrownBy(() -> Estimations.of(problem, 0.5, 0, 0.5, 1, 1.5))
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContainingAll("t = 1", "keeps x between its min and max");
  }

  @Test
  void aMinAboveTheMaxIsRefused() {
    assertThatThrownBy(() -> Problems.parse(WALK, "states.x.min=1"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("min is 1 and max is 0.7");
  }

  @Test
  void theKalmanFilterRefusesThem() {
    assertThatThrownBy(() -> Estimations.of(Problems.parse(WALK, "method.name=ekf"), 1, 0, 0))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("cannot honour");
  }
}
