package org.mortensen.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.mortensen.internal.estimation.results.TomlText;
import org.mortensen.internal.record.Rows;
import org.mortensen.internal.record.Run;

/** The text of a first problem file, which runs as it stands. */
final class StarterProblem {
  private static final int READINGS = 200;
  private static final int LONGEST_NAME = 40;

  private static final String TEMPLATE =
      """
      # A problem file for Mortensen. So far each column of the data is a state that drifts at
      # random, with rough std values from the first rows. Replace the rates with your model.
      # `mortensen check FILE` validates the file, and `mortensen estimate FILE` runs it.
      format = 1

      [parameters]
      # known = 9.81
      # estimated = { mean = 0.3, std = 0.1 }

      [states]
      # rate is the time derivative. mean and std say what is known of the state at the start.
      %s
      [disturbances]
      # Unknown signals that enter the rates linearly. A larger std puts less trust in the model.
      %s
      [inputs]
      # Move here any column that is applied to the system and not measured from it.
      # u = { column = "its header", hold = "previous" }

      [outputs]
      # What is measured, the std of one reading, and its column in the data file.
      %s
      [data]
      %s
      """;

  private final Set<String> taken = new HashSet<>(Set.of("t", "pi"));
  private final StringBuilder states = new StringBuilder();
  private final StringBuilder disturbances = new StringBuilder();
  private final StringBuilder outputs = new StringBuilder();

  private StarterProblem() {}

  /** Returns a small model with a simulated record. */
  static String simulated() throws IOException {
    try (InputStream in = StarterProblem.class.getResourceAsStream("starter.toml")) {
      return new String(Objects.requireNonNull(in).readAllBytes(), UTF_8);
    }
  }

  /**
   * Returns a random walk for each signal of a data file.
   *
   * @param runs the record as those keys read it; none if it could not be read
   */
  static String forData(DataGuess data, List<Run> runs) {
    StarterProblem problem = new StarterProblem();
    int output = 0;
    for (Map.Entry<String, double[]> signal : data.signals().entrySet()) {
      List<Series> series = new ArrayList<>();
      for (Run run : runs) {
        series.add(Series.of(run.measurements().rows(), output));
      }
      series.removeIf(readings -> readings.values.length == 0);
      if (series.isEmpty()) {
        series.add(new Series(Arrays.stream(signal.getValue()).limit(READINGS).toArray(), 1));
      }
      problem.addRandomWalk(signal.getKey(), series);
      output++;
    }
    return TEMPLATE.formatted(problem.states, problem.disturbances, problem.outputs, data.keys());
  }

  /** The first readings of a signal in one run, and the median time between them. */
  private record Series(double[] values, double step) {
    static Series of(Rows rows, int output) {
      int[] read =
          IntStream.range(0, rows.times().length)
              .filter(k -> !Double.isNaN(rows.outputs()[k][output]))
              .limit(READINGS)
              .toArray();
      double[] steps =
          IntStream.range(1, read.length)
              .mapToDouble(k -> rows.times()[read[k]] - rows.times()[read[k - 1]])
              .sorted()
              .toArray();
      return new Series(
          Arrays.stream(read).mapToDouble(k -> rows.outputs()[k][output]).toArray(),
          steps.length == 0 ? 1 : steps[steps.length / 2]);
    }
  }

  /** Explains half of the variance of a change between rows by noise, and half by drift. */
  private void addRandomWalk(String column, List<Series> runs) {
    double[] values = runs.get(0).values;
    double change = typicalChange(values, values[0] == 0 ? 1 : Math.abs(values[0]) / 100);
    double starts =
        runs.stream()
            .mapToDouble(run -> Math.abs(run.values[0] - values[0]))
            .filter(Double::isFinite)
            .max()
            .orElse(0);
    String state = unique(identifier(column));
    String drift = unique("v_" + state);
    states.append(
        "%s = { rate = \"%s\", mean = %s, std = %s }\n"
            .formatted(
                state, drift, TomlText.number(values[0]), rounded(Math.max(10 * change, starts))));
    disturbances.append(
        "%s = { std = %s }\n".formatted(drift, rounded(change / Math.sqrt(2 * runs.get(0).step))));
    outputs.append(
        "%s = { value = \"%s\", std = %s, column = %s }\n"
            .formatted(unique("y_" + state), state, rounded(change / 2), TomlText.string(column)));
  }

  private String unique(String wanted) {
    String name = wanted;
    for (int i = 2; !taken.add(name); i++) {
      name = wanted + "_" + i;
    }
    return name;
  }

  /** Makes a name from a header: "Température 1 (°C)" gives Temperature_1. */
  private static String identifier(String header) {
    String name =
        Normalizer.normalize(header, Normalizer.Form.NFD)
            .replaceAll("\\p{M}|\\([^(]*\\)$", "")
            .replaceAll("[^A-Za-z0-9]+", "_")
            .replaceAll("^_|_$", "");
    name = name.substring(0, Math.min(name.length(), LONGEST_NAME));
    return name.isEmpty() || Character.isDigit(name.charAt(0)) ? "x" + name : name;
  }

  /** Returns the root mean square of the changes between rows, or else the fallback. */
  private static double typicalChange(double[] values, double fallback) {
    double[] changes = new double[Math.max(0, values.length - 1)];
    Arrays.setAll(changes, k -> values[k + 1] - values[k]);
    double rms = Math.sqrt(Arrays.stream(changes).map(c -> c * c).average().orElse(0));
    return rms > 0 && Double.isFinite(rms) ? rms : fallback;
  }

  private static String rounded(double value) {
    return TomlText.number(BigDecimal.valueOf(value).round(new MathContext(2)).doubleValue());
  }
}
