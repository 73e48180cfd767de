package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * A level that drifts and is measured, with every std 1: small enough to solve by hand. With
 * continuous sampling and y = 1, the estimate is 1 - exp(-t) and its std is 1.
 */
final class Level {
  static final String PROBLEM =
      """
      format = 1
      [states]
      x = { rate = "v", mean = 0, std = 1 }
      [disturbances]
      v = { std = 1 }
      [outputs]
      y = { value = "x", std = 1 }
      """;

  static final String CONTINUOUS =
      PROBLEM
          + """
          [data]
          sampling = "continuous"
          [time]
          end = 1
          points = 5
          [simulation]
          start = { x = 1 }
          """;

  static final String LOG = "t,y\n0,2\n1,6\n";

  /** The Kalman filter's t, x and std for the log: gains 1/2 and 3/5. */
  static final double[][] FILTERED = {{0, 1, Math.sqrt(0.5)}, {1, 4, Math.sqrt(0.6)}};

  private Level() {}

  static Path write(Path folder, String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  /** Returns the numbers below the header of a table. */
  static double[][] numbers(String csv) {
    return csv.lines()
        .skip(1)
        .map(line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
  }

  static void assertRows(String csv, double[]... expected) {
    double[][] rows = numbers(csv);
    assertThat(rows).hasNumberOfRows(expected.length);
    for (int k = 0; k < rows.length; k++) {
      for (int j = 0; j < Math.max(rows[k].length, expected[k].length); j++) {
        assertEquals(expected[k][j], rows[k][j], 2e-5, csv);
      }
    }
  }
}
