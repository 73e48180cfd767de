package org.mortensen.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.record.Trajectory;

/** A table of independent results, with time in its first column. */
public record ReferenceTable(List<String> columns, double[][] rows) {
  /** The root of the checkout. */
  public static final Path ROOT = Path.of(System.getProperty("mortensen.root", "../.."));

  /** Returns the folder of one of the four simulated problems. */
  public static Path simulated(String name) {
    return ROOT.resolve("java/core/src/test/resources/reference").resolve(name);
  }

  /** Returns the folder of a problem with other people's data, which may be absent. */
  public static Path measured(String name) {
    return ROOT.resolve("../shared/reference").resolve(name).normalize();
  }

  public static ReferenceTable read(Path file) {
    try {
      List<String> lines = Files.readAllLines(file);
      double[][] rows =
          lines.stream()
              .skip(1)
              .map(
                  line ->
                      Arrays.stream(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray())
              .toArray(double[][]::new);
      return new ReferenceTable(List.of(lines.get(0).split(",", -1)), rows);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public double[] times() {
    return Arrays.stream(rows).mapToDouble(row -> row[0]).toArray();
  }

  /** Returns the relative L2 error of the states, at this table's times. */
  public double stateError(Trajectory result) {
    return error(result.times(), result.states(), 1);
  }

  /** Returns the relative L2 error of the standard deviations, which follow the states. */
  public double stdError(Trajectory result) {
    return error(result.times(), result.std().orElseThrow(), 1 + result.states()[0].length);
  }

  /** Returns the relative L2 error of values[row] against the columns from {@code first} on. */
  public double error(double[] times, double[][] values, int first) {
    double miss = 0;
    double size = 0;
    for (double[] row : rows) {
      double[] found = values[rowAt(times, row[0])];
      for (int i = 0; i < found.length; i++) {
        miss += Math.pow(found[i] - row[first + i], 2);
        size += Math.pow(row[first + i], 2);
      }
    }
    return Math.sqrt(miss / size);
  }

  /** Returns the index of a time, up to the digits that the tables print. */
  public static int rowAt(double[] times, double time) {
    for (int k = 0; k < times.length; k++) {
      if (Math.abs(times[k] - time) <= 1e-8 * Math.max(1, Math.abs(time))) {
        return k;
      }
    }
    throw new AssertionError("no row at t = " + time);
  }
}
