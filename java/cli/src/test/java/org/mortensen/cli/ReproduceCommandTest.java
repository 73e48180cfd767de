package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReproduceCommandTest {
  @Test
  void printsTable1BesideThePublishedFigures(@TempDir Path folder) throws IOException {
    CommandRun run = CommandRun.of("reproduce", "harmonic", "--out", folder);
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.out()).contains("Table 1", "failed");
    assertThat(folder.resolve("figure-1.svg")).isNotEmptyFile();
    assertThat(folder.resolve("figure-1.png")).isNotEmptyFile();

    List<String[]> rows =
        Files.readAllLines(folder.resolve("table-1.csv")).stream()
            .map(line -> line.split(",", -1))
            .toList();
    assertThat(rows).hasSize(21);
    assertThat(Double.parseDouble(rows.get(11)[9])).isLessThan(7.7e-6);
    for (int row : new int[] {15, 19, 20}) {
      for (int column = 4; column < 10; column += 2) {
        double published = Double.parseDouble(rows.get(row)[column]);
        assertThat(Double.parseDouble(rows.get(row)[column + 1]))
            .isCloseTo(published, within(0.1 * published));
      }
    }
  }

  @Test
  void writesTheGainComparison(@TempDir Path folder) throws IOException {
    CommandRun run =
        CommandRun.of("reproduce", "gains", "--out", folder, "--set", "time.points=41");
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.err()).contains("may not apply");
    assertThat(Files.readAllLines(folder.resolve("gains-duffing.csv")))
        .hasSize(12)
        .startsWith("t,riccati_ratio,riccati_ratio_as_printed,gain_difference");
  }

  @Test
  void suggestsAnExperiment() {
    CommandRun run = CommandRun.of("reproduce", "dufing");
    assertThat(run.status()).isEqualTo(ExitStatus.BAD_INPUT);
    assertThat(run.err()).contains("duffing");
  }
}
