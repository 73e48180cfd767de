package org.mortensen.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mortensen.Backend;
import org.mortensen.Estimator;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.estimation.RunOptions.BackendChoice;
import org.mortensen.internal.problem.Method;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Option;

/** The options of every command. */
final class SharedOptions {
  private static final int MAX_THREADS = 4096;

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
      completionCandidates = Choices.Backends.class,
      converter = Choices.Backends.class,
      description = "auto (the default), cpu or cuda.")
  BackendChoice backend = BackendChoice.AUTO;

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

  /** Joins the back end and the devices to a command's own choices. */
  RunOptions runOptions(
      Optional<Method> method,
      OptionalDouble tolerance,
      Optional<Path> store,
      boolean comparisons) {
    return new RunOptions(method, tolerance, backend, devices(), store, comparisons);
  }

  /** Starts an estimator on the back end, the devices and the threads. */
  Estimator.Builder estimator() {
    return Estimator.builder()
        .backend(Backend.valueOf(backend.name()))
        .devices(devices().stream().mapToInt(Integer::intValue).toArray())
        .threads(threads());
  }

  private List<Integer> devices() {
    if (devices.stream().anyMatch(device -> device < 0)) {
      throw new BadInputException("--devices has a negative number; GPUs are counted from 0");
    }
    return devices.stream().distinct().toList();
  }

  int threads() {
    if (threads < 1 || threads > MAX_THREADS) {
      throw new BadInputException(
          "--threads is " + threads + "; give a number from 1 to " + MAX_THREADS);
    }
    return threads;
  }
}
