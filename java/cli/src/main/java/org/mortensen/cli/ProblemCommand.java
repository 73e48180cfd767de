package org.mortensen.cli;

import java.nio.file.Path;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.support.execution.Execution;
import picocli.CommandLine.Parameters;

/** A command whose first argument is a problem file. */
abstract class ProblemCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "PROBLEM", description = "The problem file (TOML).")
  Path problemFile = Path.of("");

  /** Reads and compiles the problem, with the overrides of {@code --set}. */
  final ProblemDefinition load(Execution execution) {
    return execution.timed("model", () -> ProblemFile.load(problemFile, shared.overrides));
  }
}
