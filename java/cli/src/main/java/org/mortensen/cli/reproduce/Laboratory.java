package org.mortensen.cli.reproduce;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.support.execution.Execution;

/**
 * Where and how the experiments run.
 *
 * @param overrides the user's {@code --set} options, which apply to every problem
 * @param figures whether to compute what only the figures need
 */
public record Laboratory(
    List<String> overrides, RunOptions options, boolean figures, Execution execution) {

  /** Loads one of the paper's problem files from the jar, with further overrides. */
  ProblemDefinition load(String name, String... settings) {
    String file = name + ".toml";
    List<String> all = Stream.concat(Stream.of(settings), overrides.stream()).toList();
    try (InputStream in =
        Objects.requireNonNull(Laboratory.class.getResourceAsStream(file), file)) {
      String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      return ProblemFile.parse(text, Path.of(""), "examples/paper/" + file, all);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
