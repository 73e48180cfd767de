package org.mortensen.cli;

import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.Estimator;
import org.mortensen.Problem;
import org.mortensen.Result;
import org.mortensen.StreamResult;
import org.mortensen.internal.problem.Method;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Command;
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
final class EstimateCommand extends LibraryCommand {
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

  private final long begin = System.nanoTime();

  @Override
  int run(Estimator.Builder settings) {
    if (method != null) {
      settings.method(org.mortensen.Method.valueOf(method.name()));
    }
    Problem problem = problem();
    if (solve.readsStandardInput()) {
      return stream(problem, settings.progress(display().withoutBar()).build());
    }
    Path folder = Objects.requireNonNullElse(out, DEFAULT_FOLDER);
    Estimator estimator = settings.smoothed(!noSmoothed).report(!noReport).figures(figures).build();
    Result result = estimator.estimate(withRecord(problem), folder);
    conclude(result.summary(), Optional.of(folder));
    result.shortfall().ifPresent(this::complain);
    return result.shortfall().isPresent() ? ExitStatus.NO_RESULT : ExitStatus.DONE;
  }

  private int stream(Problem problem, Estimator estimator) {
    if (figures || solve.store != null) {
      throw new BadInputException(
          "--figures and --store need the whole record. Leave them out, or give --data a file.");
    }
    InputStream rows = terminal().in();
    Writer answers = terminal().checkedOutput();
    StreamResult result =
        out == null
            ? estimator.relay(problem, rows, SolveOptions.STANDARD_INPUT, answers)
            : estimator.relay(problem, rows, SolveOptions.STANDARD_INPUT, answers, out);
    conclude(result.summary(), Optional.ofNullable(out));
    return result.failure().map(ExitStatus::of).orElse(ExitStatus.DONE);
  }

  private void conclude(String summary, Optional<Path> folder) {
    ClosingLines.of(summary, (System.nanoTime() - begin) * 1e-9).forEach(this::say);
    folder.ifPresent(path -> say("The results are in " + path));
  }
}
