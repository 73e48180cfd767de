package org.mortensen.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.problem.DataOverrides;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Run;
import org.mortensen.internal.record.csv.Preview;
import org.mortensen.internal.record.csv.RecordReader;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.internal.support.files.AtomicFiles;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description = "Write a commented problem file to start from.",
    footer = {"", "Example:", "  mortensen init tank.toml --data log.csv"})
final class InitCommand extends Subcommand {
  private static final Path DEFAULT_FILE = Path.of("problem.toml");

  @Parameters(
      arity = "0..1",
      paramLabel = "PROBLEM",
      description = "The file to write (default: problem.toml). It must not exist yet.")
  Path problem = DEFAULT_FILE;

  @Option(names = "--data", paramLabel = "CSV", description = "Take the columns from this file.")
  @Nullable Path data;

  @Override
  int run(Execution execution) throws IOException {
    if (data == null && problem.toString().matches("(?is).*\\.(csv|tsv|txt|dat|xlsx|xlsm)")) {
      data = problem;
      problem = DEFAULT_FILE;
    }
    if (Files.exists(problem, LinkOption.NOFOLLOW_LINKS)) {
      throw new BadInputException(
          problem + ": this exists already. Name another file, as in: mortensen init other.toml");
    }
    DataOverrides given = DataOverrides.of(shared.overrides);
    for (String ignored : data == null ? shared.overrides : given.others()) {
      execution.warn(
          "--set " + ignored + " is left out: init takes only keys of [data], with a data file.");
    }
    AtomicFiles.writeString(
        problem, data == null ? StarterProblem.simulated() : describe(data, given, execution));
    say("Wrote " + problem + ". Put your model in it, then run: mortensen estimate " + problem);
    return ExitStatus.DONE;
  }

  private String describe(Path file, DataOverrides given, Execution execution) throws IOException {
    Preview preview = Preview.of(file, given.layout().dialect(), given.layout().clock());
    // A relative path is followed from where the folder really is, not from a link to it.
    Path folder = Objects.requireNonNull(problem.toAbsolutePath().getParent());
    AtomicFiles.createFolder(folder);
    Path from = folder.toRealPath();
    Path to = file.toRealPath();
    boolean near =
        to.startsWith(from) || (!file.isAbsolute() && Objects.equals(from.getRoot(), to.getRoot()));
    String path = (near ? from.relativize(to) : to).toString();
    DataGuess guess = new DataGuess(path.replace(File.separatorChar, '/'), preview, given);
    String draft = StarterProblem.forData(guess, List.of());
    // A pipe cannot be read again.
    if (!Files.isRegularFile(file)) {
      return draft;
    }
    try {
      List<Run> runs =
          RecordReader.runs(
              file, ProblemFile.parse(draft, folder, problem.toString(), List.of()).layout());
      runs.forEach(run -> run.measurements().warnings().forEach(execution::warn));
      return StarterProblem.forData(guess, runs);
    } catch (BadInputException failure) {
      execution.warn(
          failure.getMessage()
              + " Until then the file does not run, and its std values assume a row for each unit of time.");
      return draft;
    }
  }
}
