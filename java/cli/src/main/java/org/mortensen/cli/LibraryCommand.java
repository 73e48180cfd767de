package org.mortensen.cli;

import java.io.IOException;
import org.mortensen.Estimator;
import org.mortensen.Problem;
import org.mortensen.internal.support.execution.Execution;
import picocli.CommandLine.Mixin;

/** A command that works through the public library alone, so that the two cannot drift apart. */
abstract class LibraryCommand extends ProblemCommand {
  @Mixin final SolveOptions solve = new SolveOptions();

  /** Does the work, from the settings of the common options, and returns an {@link ExitStatus}. */
  abstract int run(Estimator.Builder settings) throws IOException;

  @Override
  final int run(Execution unused) throws IOException {
    Estimator.Builder settings = shared.estimator().progress(display());
    solve.tolerance().ifPresent(settings::tolerance);
    if (solve.store != null) {
      settings.store(solve.store);
    }
    return run(settings);
  }

  /** Reads and compiles the problem, with the overrides of {@code --set}. */
  final Problem problem() {
    return Problem.load(problemFile, shared.overrides);
  }

  /** Gives the problem the whole record of {@code --data}, if there is one. */
  final Problem withRecord(Problem problem) {
    return solve.readsStandardInput()
        ? problem.withData(terminal().in(), SolveOptions.STANDARD_INPUT)
        : solve.dataFile().map(problem::withData).orElse(problem);
  }
}
