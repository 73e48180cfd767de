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
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mortensen.internal.estimation.results.TomlText;
import org.mortensen.internal.record.csv.NumberTable.Column;
import org.mortensen.internal.record.csv.NumberTable.Content;
import org.mortensen.run.BadInputException;

/** The text of a first problem file, which runs as it stands. */
final class StarterProblem {
  private static final Pattern TIME_NAME =
      Pattern.compile("(?i)(t|time|timestamp|seconds?|minutes?|hours?|days?|years?)([^a-z0-9].*)?");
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
      file = %s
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

  /** Returns a random walk for each column of numbers in a data file. */
  static String forData(String file, List<Column> columns) {
    List<Column> clock = timeColumns(columns);
    List<Column> measured = new ArrayList<>(columns);
    measured.removeIf(column -> clock.contains(column) || column.content() != Content.NUMBERS);
    if (measured.isEmpty()) {
      throw new BadInputException(
          file + ": no column besides the time holds numbers. Name a file with measurements.");
    }
    StarterProblem problem = new StarterProblem();
    double step = clock.isEmpty() ? 1 : typicalChange(clock.get(0).values(), 1);
    measured.forEach(column -> problem.addRandomWalk(column, step));
    return TEMPLATE.formatted(
        problem.states, problem.disturbances, problem.outputs, TomlText.string(file), keys(clock));
  }

  /** Guesses the time: a date and a time of day, a date, a telling name, or a rising column. */
  private static List<Column> timeColumns(List<Column> columns) {
    List<Column> dates = columns.stream().filter(c -> c.content() == Content.DATES).toList();
    if (!dates.isEmpty()) {
      boolean pair =
          dates.size() > 1
              && dates.get(0).name().equalsIgnoreCase("date")
              && dates.get(1).name().equalsIgnoreCase("time");
      return dates.subList(0, pair ? 2 : 1);
    }
    List<Column> numbers = columns.stream().filter(c -> c.content() == Content.NUMBERS).toList();
    for (Column column : numbers) {
      if (TIME_NAME.matcher(column.name()).matches()) {
        return List.of(column);
      }
    }
    return numbers.size() > 1 && rises(numbers.get(0).values()) ? numbers.subList(0, 1) : List.of();
  }

  private static String keys(List<Column> clock) {
    if (clock.isEmpty()) {
      return "step = 1  # No time column was found: give the time between rows, or time = \"...\".";
    }
    String names =
        clock.stream().map(c -> TomlText.string(c.name())).collect(Collectors.joining(", "));
    String time = "time = " + (clock.size() == 1 ? names : "[" + names + "]");
    return clock.get(0).content() == Content.DATES
        ? time + "\ntime_unit = \"second\"  # of the rates; or \"minute\", \"hour\", \"day\""
        : time;
  }

  /** Explains half of the variance of a change between rows by noise, and half by drift. */
  private void addRandomWalk(Column column, double step) {
    double[] values = column.values();
    double change = typicalChange(values, values[0] == 0 ? 1 : Math.abs(values[0]) / 100);
    String state = unique(identifier(column.name()));
    String drift = unique("v_" + state);
    states.append(
        "%s = { rate = \"%s\", mean = %s, std = %s }\n"
            .formatted(state, drift, TomlText.number(values[0]), rounded(10 * change)));
    disturbances.append(
        "%s = { std = %s }\n".formatted(drift, rounded(change / Math.sqrt(2 * step))));
    outputs.append(
        "%s = { value = \"%s\", std = %s, column = %s }\n"
            .formatted(
                unique("y_" + state), state, rounded(change / 2), TomlText.string(column.name())));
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

  private static boolean rises(double[] values) {
    return IntStream.range(1, values.length).allMatch(k -> values[k] > values[k - 1]);
  }

  private static String rounded(double value) {
    return TomlText.number(BigDecimal.valueOf(value).round(new MathContext(2)).doubleValue());
  }
}
