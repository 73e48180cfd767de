package org.mortensen.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Option;

/** The options of every command. */
final class SharedOptions {
  private static final int MAX_THREADS = 4096;

  /** The values of {@code --backend}. */
  enum BackendName {
    AUTO,
    CPU,
    CUDA;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      order = 100,
      description = "Override a dotted key of the problem file, such as parameters.N=25.")
  List<String> overrides = new ArrayList<>();

  @Option(
      names = "--backend",
      paramLabel = "NAME",
      order = 101,
      description = "auto (the default), cpu or cuda.")
  BackendName backend = BackendName.AUTO;

  @Option(
      names = "--devices",
      paramLabel = "I",
      split = ",",
      order = 102,
      description = "The GPUs to use, counted from 0 (default: all).")
  List<Integer> devices = new ArrayList<>();

  @Option(
      names = "--threads",
      paramLabel = "N",
      order = 103,
      description = "The number of CPU threads (default: one for each core).")
  int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = {"-q", "--quiet"},
      order = 104,
      description = "Print only warnings and errors on standard error.")
  boolean quiet;

  int threads() {
    if (threads < 1 || threads > MAX_THREADS) {
      throw new BadInputException(
          "--threads is " + threads + "; give a number from 1 to " + MAX_THREADS);
    }
    return threads;
  }
}
