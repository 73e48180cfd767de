package org.mortensen;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.mortensen.internal.estimation.results.TomlText;
import org.mortensen.run.BadInputException;

/**
 * Describes a problem in code. Each method writes one entry of a problem file, so names and
 * expressions follow that file's rules: a name such as {@code x[i=1:N]} declares a family. Anything
 * that has no method here is reached by {@link #set}.
 */
public final class ProblemBuilder {
  private final Map<String, Map<String, String>> tables = new LinkedHashMap<>();
  private final Map<String, String> settings = new LinkedHashMap<>();

  ProblemBuilder() {}

  /** Declares a known constant. */
  public ProblemBuilder parameter(String name, double value) {
    return declare("parameters", name, TomlText.number(value));
  }

  /** Declares an unknown constant with its prior. It is estimated as a state, after the others. */
  public ProblemBuilder estimatedParameter(String name, double mean, double std) {
    return declare("parameters", name, entry(number("mean", mean), number("std", std)));
  }

  /** Names a subexpression. */
  public ProblemBuilder definition(String name, String expression) {
    return declare("definitions", name, TomlText.string(expression));
  }

  /** Declares a state by the expression of its time derivative, and its prior at the start. */
  public ProblemBuilder state(String name, String rate, double mean, double std) {
    return declare(
        "states", name, entry(text("rate", rate), number("mean", mean), number("std", std)));
  }

  /** Declares a state whose prior is given by expressions, which may use a family's index. */
  public ProblemBuilder state(String name, String rate, String mean, String std) {
    return declare("states", name, entry(text("rate", rate), text("mean", mean), text("std", std)));
  }

  /** Declares an unknown signal, which must enter the rates linearly. */
  public ProblemBuilder disturbance(String name, double std) {
    return declare("disturbances", name, entry(number("std", std)));
  }

  /** Declares a known signal that keeps its value from one row of data to the next. */
  public ProblemBuilder input(String name) {
    return declare("inputs", name, entry(text("hold", "previous")));
  }

  /** Declares a known signal that is interpolated linearly between rows of data. */
  public ProblemBuilder interpolatedInput(String name) {
    return declare("inputs", name, entry(text("hold", "linear")));
  }

  /** Declares a measured expression, and the standard deviation of its noise. */
  public ProblemBuilder output(String name, String value, double std) {
    return declare("outputs", name, entry(text("value", value), number("std", std)));
  }

  /**
   * Sets any key of the problem file, as {@link Problem#with} does.
   *
   * @param key a dotted key, such as {@code data.sampling} or {@code outputs.angle.period}
   * @param value a TOML value; text needs no quotes
   */
  public ProblemBuilder set(String key, String value) {
    settings.put(key, value);
    return this;
  }

  /** Sets any key of the problem file to a number. */
  public ProblemBuilder set(String key, double value) {
    return set(key, TomlText.number(value));
  }

  /**
   * Checks and compiles the problem.
   *
   * @throws BadInputException if it is not valid
   */
  public Problem build() {
    StringBuilder toml = new StringBuilder("format = 1\n");
    tables.forEach(
        (table, entries) -> {
          toml.append('[').append(table).append("]\n");
          entries.forEach((name, value) -> toml.append(TomlText.key(name) + " = " + value + "\n"));
        });
    return Problem.built(toml.toString(), settings);
  }

  private ProblemBuilder declare(String table, String name, String value) {
    if (tables.computeIfAbsent(table, t -> new LinkedHashMap<>()).putIfAbsent(name, value)
        != null) {
      throw new BadInputException(
          String.format(Locale.ROOT, "'%s' is among the %s twice; declare it once", name, table));
    }
    return this;
  }

  private static String entry(String... fields) {
    return "{ " + String.join(", ", fields) + " }";
  }

  private static String number(String key, double value) {
    return key + " = " + TomlText.number(value);
  }

  private static String text(String key, String value) {
    return key + " = " + TomlText.string(value);
  }
}
