package org.mortensen;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.mortensen.internal.estimation.results.ResultFolder;
import org.mortensen.internal.estimation.results.TomlText;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.csv.RecordReader;
import org.mortensen.run.BadInputException;

/**
 * A model with its prior, its noise levels and its record, checked and compiled. The record is that
 * of {@code withData}, or else the file that the problem names, or else the simulated one. It is
 * read or simulated anew for each run.
 */
public final class Problem {
  private static final String UNNAMED = "problem";

  private final Compiled compiled;
  private final Optional<Path> dataFile;
  private final Function<ProblemDefinition, Measurements> data;

  /** A problem's text with its settings, and what they compile to in the given time. */
  private record Compiled(
      Optional<Path> file,
      Function<List<String>, ProblemDefinition> source,
      List<String> settings,
      ProblemDefinition definition,
      double seconds) {
    static Compiled of(
        Optional<Path> file,
        Function<List<String>, ProblemDefinition> source,
        List<String> settings) {
      long begin = System.nanoTime();
      ProblemDefinition definition = source.apply(settings);
      double seconds = (System.nanoTime() - begin) * 1e-9;
      return new Compiled(file, source, List.copyOf(settings), definition, seconds);
    }
  }

  private Problem(
      Compiled compiled, Optional<Path> dataFile, Function<ProblemDefinition, Measurements> data) {
    this.compiled = compiled;
    this.dataFile = dataFile;
    this.data = data;
  }

  private Problem(Compiled compiled) {
    this(compiled, Optional.empty(), definition -> definition.measurements(Optional.empty()));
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
    return load(file, settings(overrides));
  }

  /**
   * Reads a problem file, with changes that are made in order.
   *
   * @param settings each a {@code KEY=VALUE}, as the command's {@code --set} takes it
   * @throws BadInputException if it cannot be read or is not valid
   */
  public static Problem load(Path file, List<String> settings) {
    return new Problem(
        Compiled.of(Optional.of(file), changes -> ProblemFile.load(file, changes), settings));
  }

  /**
   * Reads the text of a problem file. Paths in it are relative to the working folder.
   *
   * @throws BadInputException if it is not valid
   */
  public static Problem parse(String toml) {
    return built(toml, Map.of());
  }

  /**
   * Reads the text of a problem file as if it lay in a folder, with changes that are made in order.
   *
   * @param settings each a {@code KEY=VALUE}, as the command's {@code --set} takes it
   * @throws BadInputException if it is not valid
   */
  public static Problem parse(String toml, Path folder, List<String> settings) {
    return new Problem(
        Compiled.of(
            Optional.empty(),
            changes -> ProblemFile.parse(toml, folder, UNNAMED, changes),
            settings));
  }

  /** Starts to describe a problem in code. */
  public static ProblemBuilder builder() {
    return new ProblemBuilder();
  }

  static Problem built(String toml, Map<String, String> overrides) {
    return parse(toml, Path.of(""), settings(overrides));
  }

  private static List<String> settings(Map<String, String> overrides) {
    return overrides.entrySet().stream().map(e -> e.getKey() + "=" + e.getValue()).toList();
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
    List<String> changed =
        Stream.concat(compiled.settings().stream(), Stream.of(key + "=" + value)).toList();
    return new Problem(Compiled.of(compiled.file(), compiled.source(), changed), dataFile, data);
  }

  /** Returns the problem with one key changed to a number. */
  public Problem with(String key, double value) {
    return with(key, TomlText.number(value));
  }

  /** Returns the problem with its record in a data file, which a run reads. */
  public Problem withData(Path file) {
    Optional<Path> chosen = Optional.of(file);
    return new Problem(compiled, chosen, d -> d.measurements(chosen));
  }

  /**
   * Returns the problem with its record in the content of a text file. The stream is read to its
   * end now, and left open.
   *
   * @param name what messages call the data
   * @throws BadInputException if the stream fails, or is longer than a data file may be
   */
  public Problem withData(InputStream content, String name) {
    byte[] bytes;
    try {
      bytes = content.readNBytes(Math.toIntExact(RecordReader.MAX_BYTES + 1));
    } catch (IOException e) {
      throw new BadInputException(name + ": cannot be read: " + e.getMessage(), e);
    }
    if (bytes.length > RecordReader.MAX_BYTES) {
      throw new BadInputException(
          "%s: the data are larger than the limit of %s MiB. Cut them, or stream them row by row."
              .formatted(name, RecordReader.MAX_BYTES >> 20));
    }
    return new Problem(
        compiled,
        Optional.empty(),
        d -> d.accept(RecordReader.read(new ByteArrayInputStream(bytes), name, d.layout())));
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
    record.requireFit(definition());
    return new Problem(compiled, Optional.empty(), record::measurements);
  }

  /** Returns the names of the states, with the estimated parameters last. */
  public List<String> states() {
    return List.copyOf(definition().model().variables().states());
  }

  /** Returns the names of the measured outputs. */
  public List<String> outputs() {
    return List.copyOf(definition().model().variables().outputs());
  }

  /** Returns the names of the known inputs. */
  public List<String> inputs() {
    return List.copyOf(definition().model().variables().inputs());
  }

  ProblemDefinition definition() {
    return compiled.definition();
  }

  Measurements measurements() {
    return data.apply(definition());
  }

  double compileSeconds() {
    return compiled.seconds();
  }

  String title() {
    return compiled.file().map(Path::getFileName).map(Path::toString).orElse(UNNAMED);
  }

  /** Fails if results in the folder would take the place of the problem's file or its data. */
  void requireApart(Path folder) {
    Stream.concat(compiled.file().stream(), dataFile.or(definition()::dataFile).stream())
        .forEach(input -> ResultFolder.requireApart(folder, input));
  }
}
