package org.mortensen.cli;

import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.support.execution.Execution;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * What every command shares. A command returns its exit status, or throws: {@link ExitStatus} turns
 * any failure into a message. The run's warnings are printed either way.
 */
@Command(sortOptions = false, abbreviateSynopsis = true)
abstract class Subcommand implements Callable<Integer> {
  @Mixin final SharedOptions shared = new SharedOptions();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = 200,
      description = "Show this help.")
  boolean help;

  private @Nullable Terminal terminal;
  private @Nullable ProgressDisplay display;
  private int warningsPrinted;

  static Subcommand create(Class<? extends Subcommand> type, Terminal terminal) {
    try {
      Subcommand command = type.getDeclaredConstructor().newInstance();
      command.terminal = terminal;
      return command;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(type + " needs a constructor without arguments", e);
    }
  }

  /** Does the work and returns an {@link ExitStatus}. */
  abstract int run(Execution execution) throws Exception;

  @Override
  public final Integer call() throws Exception {
    try (ProgressDisplay progress = new ProgressDisplay(terminal(), shared.quiet)) {
      display = progress;
      Execution execution = new Execution(shared.threads(), progress);
      try {
        return run(execution);
      } finally {
        printWarnings(execution);
      }
    }
  }

  final Terminal terminal() {
    return Objects.requireNonNull(terminal);
  }

  /** Returns the progress display, for a command that needs an {@link Execution} for each part. */
  final ProgressDisplay display() {
    return Objects.requireNonNull(display);
  }

  /** Prints a line on standard error, unless the user asked for quiet. */
  final void say(String line) {
    if (!shared.quiet) {
      display().print(line);
    }
  }

  /** Prints a warning on standard error, also when quiet. */
  final void warn(String warning) {
    display().warn(warning);
  }

  /** Prints why a command that goes on, or has written a result, will not exit with 0. */
  final void complain(String failure) {
    display().print("mortensen: " + failure);
  }

  /** Prints the warnings that the command's own execution has gained since the last call. */
  final void printWarnings(Execution execution) {
    for (String warning : execution.warnings().stream().skip(warningsPrinted).toList()) {
      warn(warning);
      warningsPrinted++;
    }
  }
}
