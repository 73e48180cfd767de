package org.mortensen.internal.problem;

import java.nio.file.Path;
import java.util.List;

/** Reads a problem file. Each override is a KEY=VALUE with a dotted key of the file. */
public final class ProblemFile {
  private ProblemFile() {}

  public static ProblemDefinition load(Path file, List<String> overrides) {
    throw new UnsupportedOperationException();
  }

  /** Reads TOML text, whose paths are relative to {@code folder}. */
  public static ProblemDefinition parse(
      String toml, Path folder, String sourceName, List<String> overrides) {
    throw new UnsupportedOperationException();
  }
}
