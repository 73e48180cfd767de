package org.mortensen.cli;

import java.nio.file.Path;
import org.mortensen.internal.support.files.AtomicFiles;

/**
 * Tiny runs of the usual commands, in the working folder. The launcher records the classes that
 * they load, and makes its class-data archive from those.
 */
final class TrainingRun {
  /** The system property that asks for the training run in place of a command. */
  static final String PROPERTY = "mortensen.rehearsal";

  private static final String PROBLEM =
      """
      format = 1
      [parameters]
      N = 2
      damping = { mean = 0.3, std = 0.1 }
      [states]
      "x[i=1:N]" = { rate = "sum(j=1:N, sin(x[j])) / N - damping*x[i] + v", mean = "i/4" }
      [disturbances]
      v = { std = 1 }
      [outputs]
      y = { value = "x[1]" }
      [time]
      end = 0.2
      points = 5
      [simulation]
      noise = { y = "0.1*cos(t)" }
      [method]
      tolerance = 1e-3
      """;

  private TrainingRun() {}

  /** Returns the worst exit status of the commands. */
  static int run(Terminal terminal, Path folder) {
    String problem = folder.resolve("problem.toml").toString();
    String log = folder.resolve("log.csv").toString();
    String out = folder.resolve("results").toString();
    String continuous = "--set=data.sampling=continuous";
    AtomicFiles.writeString(Path.of(problem), PROBLEM);
    AtomicFiles.writeString(Path.of(log), "t,y\n0,0.3\n0.1,0.4\n0.2,0.3\n");
    String[][] commands = {
      {"estimate", problem, "--out", out, "--data", log},
      {"estimate", problem, "--out", out, continuous},
      {"value", problem, "--points", Path.of(out, "smoothed.csv").toString(), continuous},
      {"check", problem},
      {"--help"}
    };
    int worst = ExitStatus.DONE;
    for (String[] command : commands) {
      worst = Math.max(worst, Main.run(terminal, command));
    }
    return worst;
  }
}
