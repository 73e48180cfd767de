package org.mortensen.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.csv.NumberTable;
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
    if (data == null && problem.toString().matches("(?is).*\\.(csv|tsv|txt|dat)")) {
      data = problem;
      problem = DEFAULT_FILE;
    }
    if (Files.exists(problem, LinkOption.NOFOLLOW_LINKS)) {
      throw new BadInputException(
          problem + ": this exists already. Name another file, as in: mortensen init other.toml");
    }
    AtomicFiles.writeString(problem, data == null ? StarterProblem.simulated() : describe(data));
    say("Wrote " + problem + ". Put your model in it, then run: mortensen estimate " + problem);
    return ExitStatus.DONE;
  }

  private String describe(Path file) throws IOException {
    var columns = NumberTable.preview(file);
    // A relative path is followed from where the folder really is, not from a link to it.
    Path folder = Objects.requireNonNull(problem.toAbsolutePath().getParent());
    AtomicFiles.createFolder(folder);
    Path from = folder.toRealPath();
    Path to = file.toRealPath();
    boolean near =
        to.startsWith(from) || (!file.isAbsolute() && Objects.equals(from.getRoot(), to.getRoot()));
    String path = (near ? from.relativize(to) : to).toString();
    return StarterProblem.forData(path.replace(File.separatorChar, '/'), columns);
  }
}
