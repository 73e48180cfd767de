package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.testing.Problems;
import org.mortensen.testing.ReferenceTable;

/** The row-by-row solver against independent results. */
class RecordReferenceTest {
  @ParameterizedTest
  @CsvSource({"nile, 1e-3", "lynx-hare, 1e-3", "tclab, 1e-3", "pendulum, 1e-3"})
  void measuredRecords(String name, double sigmas) {
    Path folder = ReferenceTable.measured(name);
    assumeTrue(Files.isDirectory(folder), "the measured data are not here");
    SequentialResult result =
        Runs.exact(ProblemFile.load(folder.resolve("problem.toml"), List.of()));
    ReferenceTable expected = ReferenceTable.read(folder.resolve("mortensen.csv"));
    Trajectory estimate = result.estimate();
    int n = estimate.states()[0].length;
    for (double[] row : expected.rows()) {
      int k = ReferenceTable.rowAt(estimate.times(), row[0]);
      for (int i = 0; i < n; i++) {
        double std = row[1 + n + i];
        assertThat(Math.abs(estimate.states()[k][i] - row[1 + i]) / std).isLessThan(sigmas);
        assertThat(Math.abs(estimate.std().orElseThrow()[k][i] / std - 1)).isLessThan(1e-3);
      }
    }
    assertThat(result.estimatedError()).isLessThan(Runs.TOLERANCE);
    assertThat(expected.stateError(estimate)).isLessThan(3 * result.estimatedError() + 1e-9);
    assertThat(ReferenceTable.read(folder.resolve("smoothed.csv")).stateError(result.smoothed()))
        .isLessThan(Runs.TOLERANCE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"harmonic", "van-der-pol", "duffing"})
  void continuousRecords(String name) {
    ProblemDefinition problem = Problems.reference(name, "time.points=251");
    Measurements record = problem.measurements(Optional.empty());
    SequentialResult result = Runs.exact(problem, record);
    ReferenceTable expected = Problems.table(name, "mortensen");
    assertThat(expected.stateError(result.estimate()))
        .isLessThan(Math.min(1e-5, 3 * result.estimatedError() + 1e-9));
    assertThat(expected.stdError(result.estimate())).isLessThan(1e-4);
    Execution execution = Execution.silent();
    Trajectory smoothed = Sequential.smooth(problem.model(), record, 1e-5, false, execution);
    for (Trajectory path : List.of(smoothed, result.smoothed())) {
      assertThat(Problems.table(name, "smoothed").stateError(path)).isLessThan(1e-5);
    }
    List<Sample> samples =
        Runs.sample(problem.model(), record, 1e-5, Problems.points(name), execution);
    assertThat(Problems.valueErrors(name, samples)).allMatch(error -> error < 1e-5);
  }

  @Test
  void fortyStates() {
    String name = "cucker-smale-40";
    ProblemDefinition problem = Problems.reference(name, "time.points=26");
    Measurements record = problem.measurements(Optional.empty());
    Trajectory smoothed =
        Sequential.smooth(problem.model(), record, 1e-5, false, Execution.silent());
    assertThat(Problems.table(name, "smoothed").stateError(smoothed)).isLessThan(1e-5);
  }

  @Test
  void cascadedTanksWithSquareRootOutflow() {
    Path file = ReferenceTable.measured("../data/dataBenchmark.csv");
    assumeTrue(Files.exists(file), "the measured data are not here");
    ProblemDefinition problem =
        Problems.parse(
            """
            [parameters]
            pump = 0.04
            upper = { mean = 0.05, std = 0.02 }
            lower = { mean = 0.05, std = 0.02 }
            [inputs]
            u = { column = "uEst" }
            [states]
            x1 = { rate = "pump*u - upper*sqrt(x1) + v1", mean = 5, std = 1 }
            x2 = { rate = "upper*sqrt(x1) - lower*sqrt(x2) + v2", mean = 5.2, std = 0.5 }
            [disturbances]
            v1 = { std = 0.05 }
            v2 = { std = 0.06 }
            [outputs]
            level = { value = "x2", std = 0.03, column = "yEst" }
            [data]
            step = 4
            """);
    SequentialResult result = Runs.exact(problem, problem.measurements(Optional.of(file)));
    assertThat(result.estimatedError()).isLessThan(Runs.TOLERANCE);
    assertThat(result.diagnostics().orElseThrow().outputs().get(0).rms()).isBetween(0.4, 1.5);
    assertThat(Arrays.stream(result.smoothed().states()).mapToDouble(x -> x[0]).min().orElseThrow())
        .isGreaterThan(1);
  }

  /** With all gains free, the upper level's scale shrinks until it reaches its bound. */
  @Test
  void cascadedTanksWithFreeGainsAndBoundedLevels() {
    Path file = ReferenceTable.measured("../data/dataBenchmark.csv");
    assumeTrue(Files.exists(file), "the measured data are not here");
    ProblemDefinition problem =
        Problems.parse(
            """
            [parameters]
            k1 = { mean = 0.05, std = 0.03, min = 0 }
            k2 = { mean = 0.05, std = 0.03, min = 0 }
            k3 = { mean = 0.05, std = 0.03, min = 0 }
            k4 = { mean = 0.04, std = 0.03, min = 0 }
            [inputs]
            u = { column = "uVal" }
            [states]
            x1 = { rate = "k4*u - k1*sqrt(x1) + v1", mean = 5, std = 1, min = 0 }
            x2 = { rate = "k2*sqrt(x1) - k3*sqrt(x2) + v2", mean = 5.2, std = 0.5, min = 0 }
            [disturbances]
            v1 = { std = 0.05 }
            v2 = { std = 0.06 }
            [outputs]
            level = { value = "x2", std = 0.03, column = "yVal" }
            [data]
            step = 4
            [time]
            end = 800
            """);
    SequentialResult result = Runs.exact(problem, problem.measurements(Optional.of(file)));
    assertThat(result.estimatedError()).isLessThan(Runs.TOLERANCE);
    assertThat(Arrays.stream(result.smoothed().states()).mapToDouble(x -> x[0]).min().orElseThrow())
        .isBetween(0.01, 0.02);
  }
}
