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
    return boundedPath(readings, 25, 2000);
  }

  private static double[] boundedPath(double[] readings, double tie, int sweeps) {
    double[] x = new double[readings.length];
    for (int sweep = 0; sweep < sweeps; sweep++) {
      for (int k = 0; k < x.length; k++) {
        boolean more = k + 1 < x.length;
        double pull = readings[k] / 0.09 + (k == 0 ? -0.5 : tie * x[k - 1]);
        double weight = 1 / 0.09 + (k == 0 ? 1 : tie) + (more ? tie : 0);
        x[k] = Math.max(0, Math.min(0.7, (pull + (more ? tie * x[k + 1] : 0)) / weight));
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
  void oneReadingLiftsALongArcOffItsBound() {
    double[] readings = new double[90];
    Arrays.fill(readings, -0.02);
    readings[89] = 1.2;
    Estimation run = Estimations.of(Problems.parse(WALK, "disturbances.w.std=0.005"), 1, readings);
    double[] path = boundedPath(readings, 40_000, 200_000);
    assertThat(path[10]).isZero();
    assertThat(path[50]).isPositive();
    assertThat(
            Arrays.stream(run.smoothed().orElseThrow().states()).mapToDouble(x -> x[0]).toArray())
        .containsExactly(path, within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(strings = {"sqrt(x)", "sqrt(max(x, 0))"})
  void aTankRunsEmptyUpToAStatedMargin(String root) {
    String tank =
        """
        [parameters]
        k = { mean = 0.4, std = 0.2 }
        [states]
        x = { rate = "-k*ROOT + w", mean = 4, std = 1, min = 0 }
        [disturbances]
        w = { std = 0.02 }
        [outputs]
        y = { value = "x", std = 0.05 }
        """
            .replace("ROOT", root);
    double[] levels = new double[30];
    Arrays.setAll(levels, k -> Math.pow(Math.max(0, 2 - 0.1 * k), 2));
    Estimation run = Estimations.of(Problems.parse(tank), 0.4, levels);
    assertThat(Estimations.last(run)).containsExactly(new double[] {0.008, 0.5}, within(5e-3));
    assertThat(run.estimatedError()).isLessThan(1e-5);
    assertThat(run.warnings()).anyMatch(text -> text.contains("It is stopped at 0.008"));
    Estimation stated = Estimations.of(Problems.parse(tank, "states.x.min=0.008"), 0.4, levels);
    assertThat(Estimations.last(stated)).containsExactly(Estimations.last(run), within(1e-6));
    assertThat(stated.warnings()).noneMatch(text -> text.contains("slope is infinite"));
  }

  @Test
  void aLogarithmKeepsItsBound() {
    String decay =
        """
        [states]
        x = { rate = "-x + x*w", mean = 1, std = 1, min = 0 }
        [disturbances]
        w = { std = 0.01 }
        [outputs]
        y = { value = "log(x)", std = 0.1 }
        """;
    Estimation run = Estimations.of(Problems.parse(decay), 2, 0, -2, -4, -6, -8);
    assertThat(Estimations.last(run)[0]).isCloseTo(Math.exp(-8), within(1e-7));
  }

  @Test
  void aRootWithoutABoundGetsItsRemedy() {
    var problem =
        Problems.parse(
            """
            [states]
            x = { rate = "-sqrt(x) + w", mean = 1, std = 0.1 }
            [disturbances]
            w = { std = 0.01 }
            [outputs]
            y = { value = "x", std = 0.01 }
            """);
    assertThatThrownBy(() -> Estimations.of(problem, 0.5, 1, 0.56, 0.25, 0.06, 0, -0.01, -0.01))
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("where x is 0. If it can come near that, give it min = 0");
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
