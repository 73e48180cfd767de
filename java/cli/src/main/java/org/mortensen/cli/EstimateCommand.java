package org.mortensen.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.estimation.results.ResultFolder;
import org.mortensen.internal.estimation.results.Summary;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.report.image.Images;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "estimate",
    description = "Estimate the states, and write the tables, a summary and a report.",
    footer = {
      "",
      "Examples:",
      "  mortensen estimate examples/duffing.toml --out duffing",
      "  logger | mortensen estimate tank.toml --data -"
    })
final class EstimateCommand extends ProblemCommand {
  private static final Path DEFAULT_FOLDER = Path.of("results");

  @Option(
      names = "--method",
      paramLabel = "NAME",
      order = 1,
      completionCandidates = Choices.Methods.class,
      converter = Choices.Methods.class,
      description =
          "equation (the default for continuous sampling), minimize, exact (the default for"
              + " discrete sampling) or ekf.")
  @Nullable Method method;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      order = 2,
      description = "The folder for the results (default: results).")
  @Nullable Path out;

  @Option(names = "--figures", order = 3, description = "Also draw the plots as SVG and PNG files.")
  boolean figures;

  @Option(names = "--no-report", order = 4, description = "Skip report.html and the work for it.")
  boolean noReport;

  @Option(
      names = "--no-smoothed",
      order = 5,
      description = "Skip the smoothed path, and the report's plots that need it.")
  boolean noSmoothed;

  @Mixin final SolveOptions solve = new SolveOptions();

  private final long begin = System.nanoTime();

  @Override
  int run(Execution execution) throws IOException {
    RunOptions options =
        solve.runOptions(shared, Optional.ofNullable(method), figures || !noReport);
    ProblemDefinition problem = load(execution);
    if (solve.readsStandardInput()) {
      return stream(problem, options);
    }
    Path folder = Objects.requireNonNullElse(out, DEFAULT_FOLDER);
    requireUsable(folder, problem);
    Estimation run;
    try (Pipeline pipeline =
        new Pipeline(problem, solve.record(problem, terminal(), execution), options, execution)) {
      run = pipeline.estimate(!noSmoothed);
    }
    Summary summary = write(run, folder, execution);
    printWarnings(execution);
    conclude(summary, Optional.of(folder));
    run.shortfall().ifPresent(this::complain);
    return run.shortfall().isPresent() ? ExitStatus.NO_RESULT : ExitStatus.DONE;
  }

  private void requireUsable(Path folder, ProblemDefinition problem) {
    ResultFolder.requireWritable(folder);
    ResultFolder.requireApart(folder, problemFile);
    solve.dataFile().or(problem::dataFile).ifPresent(f -> ResultFolder.requireApart(folder, f));
    if (figures) {
      ResultFolder.requireWritable(folder.resolve(ResultFolder.FIGURES));
      Images.requireFonts();
    }
  }

  private Summary write(Estimation run, Path folder, Execution execution) {
    try (ResultFolder files = new ResultFolder(folder)) {
      execution.timed(
          "results",
          () -> {
            files.stage(run);
            String title = String.valueOf(problemFile.getFileName());
            new Pictures(!noReport, figures).stage(title, run, files, execution);
            return files;
          });
      execution.checkCancelled();
      Summary summary = Summary.of(run, execution.warnings(), execution.seconds());
      files.commit(summary);
      return summary;
    }
  }

  private int stream(ProblemDefinition problem, RunOptions options) throws IOException {
    if (figures || options.store().isPresent()) {
      throw new BadInputException(
          "--figures and --store need the whole record. Leave them out, or give --data a file.");
    }
    Optional<Path> folder = Optional.ofNullable(out);
    folder.ifPresent(ResultFolder::requireWritable);
    RowRelay relay = new RowRelay(problem, options, terminal(), shared.threads(), this::warn);
    conclude(relay.run(folder), folder);
    return relay.status();
  }

  private void conclude(Summary summary, Optional<Path> folder) {
    ClosingLines.of(summary, (System.nanoTime() - begin) * 1e-9).forEach(this::say);
    folder.ifPresent(path -> say("The results are in " + path));
  }
}
