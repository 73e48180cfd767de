package org.mortensen.cli;

import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Option;

/** The options of the commands that solve a problem over its record. */
final class SolveOptions {
  static final String STANDARD_INPUT = "standard input";

  @Option(
      names = "--data",
      paramLabel = "CSV",
      order = 0,
      description = "The record, in place of the problem's own; - reads standard input.")
  @Nullable Path data;

  @Option(
      names = "--tolerance",
      paramLabel = "E",
      order = 50,
      description = "The relative error of the result (default: the problem's, or 1e-5).")
  @Nullable Double tolerance;

  @Option(
      names = "--store",
      paramLabel = "DIR",
      order = 51,
      description = "Keep samples in this folder, and reuse those that are there.")
  @Nullable Path store;

  OptionalDouble tolerance() {
    if (tolerance != null && !(tolerance > 0 && tolerance < 1)) {
      throw new BadInputException(
          "--tolerance is " + tolerance + "; give a relative error between 0 and 1, such as 1e-5");
    }
    return tolerance == null ? OptionalDouble.empty() : OptionalDouble.of(tolerance);
  }

  boolean readsStandardInput() {
    return data != null && data.toString().equals("-");
  }

  Optional<Path> dataFile() {
    return readsStandardInput() ? Optional.empty() : Optional.ofNullable(data);
  }
}
