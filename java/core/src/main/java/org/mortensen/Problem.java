package org.mortensen;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.mortensen.internal.estimation.results.TomlText;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.run.BadInputException;

/**
 * A model with its prior, its noise levels and its record, checked and compiled. The record is that
 * of {@code withData}, or else the file that the problem names, or else the simulated one. It is
 * read or simulated anew for each run.
 */
public final class Problem {
  private final Function<List<String>, ProblemDefinition> source;
  private final List<String> overrides;
  private final ProblemDefinition definition;
  private final Function<ProblemDefinition, Measurements> data;

  private Problem(
      Function<List<String>, ProblemDefinition> source,
      List<String> overrides,
      ProblemDefinition definition,
      Function<ProblemDefinition, Measurements> data) {
    this.source = source;
    this.overrides = overrides;
    this.definition = definition;
    this.data = data;
  }

  /**
   * Reads a problem file.
   *
   * @throws BadInputException if it cannot be read or is not valid
   */
  public static Problem load(Path file) {
    return load(file, Map.of());
  }

  /**
   * Reads a problem file, with several changes made at once.
   *
   * @param overrides for each dotted key its value, as {@link #with(String, String)} takes them
   * @throws BadInputException if it cannot be read or is not valid
   */
  public static Problem load(Path file, Map<String, String> overrides) {
    return of(changes -> ProblemFile.load(file, changes), overrides);
  }

  /**
   * Reads the text of a problem file. Paths in it are relative to the working folder.
   *
   * @throws BadInputException if it is not valid
   */
  public static Problem parse(String toml) {
    return built(toml, Map.of());
  }

  /** Starts to describe a problem in code. */
  public static ProblemBuilder builder() {
    return new ProblemBuilder();
  }

  static Problem built(String toml, Map<String, String> settings) {
    return of(changes -> ProblemFile.parse(toml, Path.of(""), "problem", changes), settings);
  }

  private static Problem of(
      Function<List<String>, ProblemDefinition> source, Map<String, String> settings) {
    List<String> overrides = new ArrayList<>();
    settings.forEach((key, value) -> overrides.add(key + "=" + value));
    return new Problem(
        source, overrides, source.apply(overrides), d -> d.measurements(Optional.empty()));
  }

  /**
   * Returns the problem with one key changed, as by the command's {@code --set}. A problem that was
   * loaded from a file reads that file again.
   *
   * @param key a dotted key of the problem file, such as {@code parameters.N}
   * @param value a TOML value; text needs no quotes
   * @throws BadInputException if the changed problem is not valid
   */
  public Problem with(String key, String value) {
    List<String> changed = Stream.concat(overrides.stream(), Stream.of(key + "=" + value)).toList();
    return new Problem(source, changed, source.apply(changed), data);
  }

  /** Returns the problem with one key changed to a number. */
  public Problem with(String key, double value) {
    return with(key, TomlText.number(value));
  }

  /** Returns the problem with its record in a data file, which a run reads. */
  public Problem withData(Path file) {
    Optional<Path> chosen = Optional.of(file);
    return new Problem(source, overrides, definition, d -> d.measurements(chosen));
  }

  /**
   * Returns the problem with its record in arrays. The rows may come in any order, rows of one time
   * are fused, and NaN marks a missing value.
   *
   * @param times the time of each row
   * @param signals for each of {@link #outputs} and {@link #inputs}, by name, a value for each row
   * @throws BadInputException if a name is missing or unknown, or the lengths differ
   */
  public Problem withData(double[] times, Map<String, double[]> signals) {
    ArrayRecord record = new ArrayRecord(times, signals);
    record.requireFit(definition);
    return new Problem(source, overrides, definition, record::measurements);
  }

  /** Returns the names of the states, with the estimated parameters last. */
  public List<String> states() {
    return List.copyOf(definition.model().variables().states());
  }

  /** Returns the names of the measured outputs. */
  public List<String> outputs() {
    return List.copyOf(definition.model().variables().outputs());
  }

  /** Returns the names of the known inputs. */
  public List<String> inputs() {
    return List.copyOf(definition.model().variables().inputs());
  }

  ProblemDefinition definition() {
    return definition;
  }

  Measurements measurements() {
    return data.apply(definition);
  }
}
