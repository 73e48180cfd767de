package org.mortensen.internal.observer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.testing.ReferenceTable;

class ContinuousKalmanTest {
  @ParameterizedTest
  @CsvSource({"harmonic", "van-der-pol", "duffing", "cucker-smale-40"})
  void matchesTheReference(String name) {
    Trajectory filter = Observed.reference(name).filter();
    ReferenceTable reference = Observed.table(name, "ekf.csv");
    assertThat(reference.stateError(filter)).isLessThan(1e-6);
    assertThat(reference.stdError(filter)).isLessThan(1e-6);
  }

  /** The fast state follows x, so the filter is x' = 1 - x with a variance of 1. */
  @ParameterizedTest
  @CsvSource({"1e7*(x - fast), false", "1e9*(x - fast)*(1 + x^2), false", "1e7*(x - fast), true"})
  void followsAStiffModel(String rate, boolean equation, @TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("stiff.toml"),
            """
            format = 1
            states.x = { rate = "w", mean = 0, std = 1 }
            states.fast = { rate = "%s", mean = 0, std = 1 }
            disturbances.w = { std = 1 }
            outputs.y = { value = "fast", std = 1 }
            data.sampling = "continuous"
            time.end = 1
            simulation.start = { x = 1, fast = 1 }
            """
                .formatted(rate));
    Observed run = Observed.file(file);
    Trajectory found = equation ? run.observer().equation().estimate() : run.filter();
    assertThat(found.states()[1000])
        .containsExactly(new double[] {1 - 1 / Math.E, 1 - 1 / Math.E}, within(1e-5));
    assertThat(found.std().orElseThrow()[1000][0]).isCloseTo(1, within(1e-5));
  }

  /** With x' = x v and no information, x stays put and its variance grows by (x std)^2 t. */
  @Test
  void takesTheDisturbanceFactorAtTheEstimate(@TempDir Path folder) throws IOException {
    Trajectory filter = scalar(folder, "rate = 'x*v', mean = 3", "std = 1e9", "0,0\n2,0").filter();
    assertThat(last(filter.std().orElseThrow())).isCloseTo(Math.sqrt(1 + 9 * 2), within(1e-7));
  }

  /** A constant is the weighted mean of its prior and the data, however vague that prior. */
  @ParameterizedTest
  @CsvSource({"1", "1e6"})
  void averagesAConstant(double prior, @TempDir Path folder) throws IOException {
    Trajectory filter =
        scalar(folder, "rate = '0*v', std = " + prior, "std = 0.1", "0,5\n2,5").filter();
    double precision = 1 / (prior * prior) + 200;
    assertThat(last(filter.states())).isCloseTo(5 * 200 / precision, within(1e-7));
    assertThat(last(filter.std().orElseThrow())).isCloseTo(Math.pow(precision, -0.5), within(1e-7));
  }

  @Test
  void learnsNothingFromAChannelWithoutData(@TempDir Path folder) throws IOException {
    Trajectory filter = scalar(folder, "rate = '0*v'", "std = 1", "0,4\n1,4\n3,").filter();
    assertThat(last(filter.states())).isCloseTo(2, within(1e-6));
    assertThat(last(filter.std().orElseThrow())).isCloseTo(Math.sqrt(0.5), within(1e-6));
  }

  @Test
  void wrapsTheResidualOfAnAngle(@TempDir Path folder) throws IOException {
    Trajectory filter = scalar(folder, "rate = '0*v'", "period = 360", "0,358\n1,358").filter();
    assertThat(last(filter.states())).isCloseTo(-1, within(1e-7));
  }

  @Test
  void seesAShortPulseInAQuietRecord(@TempDir Path folder) throws IOException {
    String rows =
        IntStream.rangeClosed(0, 1000)
            .mapToObj(k -> k + "," + (k == 700 ? 1001 : 0))
            .collect(Collectors.joining("\n"));
    Trajectory filter = scalar(folder, "rate = '0*v'", "std = 1", rows).filter();
    assertThat(last(filter.states())).isCloseTo(1, within(1e-6));
  }

  private static double last(double[][] rows) {
    return rows[rows.length - 1][0];
  }

  private static Observed scalar(Path folder, String state, String output, String rows)
      throws IOException {
    Files.writeString(folder.resolve("data.csv"), "t,y\n" + rows + "\n");
    String problem =
        """
        format = 1
        states.x = { %s }
        disturbances.v = { std = 1 }
        outputs.y = { value = "x", %s }
        data = { file = "data.csv", time = "t", sampling = "continuous" }
        """
            .formatted(state, output);
    return Observed.file(Files.writeString(folder.resolve("problem.toml"), problem));
  }
}
