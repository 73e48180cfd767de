package org.mortensen.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mortensen.testing.ReferenceTable;

/** A file in format 1 that uses every key of the model, the simulation and the method. */
class FormatOneTest {
  private static final Path FILE =
      ReferenceTable.ROOT.resolve("java/core/src/test/resources/problem/format-1.toml");

  @Test
  void stillOpens() {
    ProblemDefinition problem = ProblemFile.load(FILE, List.of());
    assertThat(problem.model().variables().states())
        .containsExactly("x[1]", "x[2]", "angle", "leak");
    assertThat(problem.dataFile()).contains(FILE.resolveSibling("log.csv"));
    assertThat(problem.layout().dialect().missing()).containsExactly("-999", "off");
    assertThat(problem.method().steps()).hasValue(64);
    assertThat(problem.method().polynomial().orElseThrow().cross()).hasValue(4);
  }

  /** Sweeps that were stored under a seed stay comparable only while its noise stays the same. */
  @Test
  void itsSeedStillGivesTheSameRecord() {
    double[] smooth = ProblemFile.load(FILE, List.of()).simulate().rows().outputs()[10];
    double[] rows =
        ProblemFile.load(FILE, List.of("data.sampling=discrete")).simulate().rows().outputs()[10];
    assertThat(smooth)
        .containsExactly(new double[] {0.7554741986, 0.4784150118, 0.7970499161}, within(1e-9));
    assertThat(rows)
        .containsExactly(new double[] {0.9855669690, 0.3389587973, 0.8834720214}, within(1e-9));
  }
}
