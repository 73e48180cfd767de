package org.mortensen.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.Estimator;
import org.mortensen.Point;
import org.mortensen.Problem;
import org.mortensen.SampleTable;
import org.mortensen.ValueFunction;
import org.mortensen.ValueSample;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "value",
    description = "Print the value function, its gradient and its Hessian at points, as CSV.",
    footer = {
      "",
      "Examples:",
      "  mortensen value examples/duffing.toml --points points.csv",
      "  mortensen value examples/duffing.toml --points points.csv --from results"
    })
final class ValueCommand extends LibraryCommand {
  private static final int MOST_FAILURES_NAMED = 10;

  @Option(
      names = "--points",
      required = true,
      paramLabel = "CSV",
      order = 1,
      description = "The points: a column t, and one for each state. Required.")
  Path pointsFile = Path.of("");

  @Option(
      names = "--from",
      paramLabel = "FILE",
      order = 2,
      description = "Evaluate a stored polynomial, or that of a results folder, with no solve.")
  @Nullable Path from;

  @Override
  int run(Estimator.Builder settings) throws IOException {
    Problem problem = problem();
    List<Point> points = Point.read(pointsFile, problem.states());
    return from == null
        ? printSolved(settings.build().tabulate(withRecord(problem), points))
        : printFitted(stored(from, problem).tabulate(points));
  }

  private int printSolved(SampleTable table) throws IOException {
    display().close();
    table.write(terminal().checkedOutput());
    terminal().flushOutput();
    List<ValueSample> samples = table.samples();
    int failed = 0;
    for (int i = 0; i < samples.size(); i++) {
      ValueSample sample = samples.get(i);
      if (sample.failure().isPresent() && failed++ < MOST_FAILURES_NAMED) {
        complain(
            "%s: point %s, at t = %s, failed: %s."
                .formatted(pointsFile, i + 1, sample.point().time(), sample.failure().get()));
      }
    }
    if (failed > 0) {
      complain(
          "%s of %s failed, and NaN stands for their values. Try points nearer the estimate."
              .formatted(failed, ClosingLines.count(samples.size(), "point")));
    }
    table.shortfall().ifPresent(this::complain);
    return failed > 0 || table.shortfall().isPresent() ? ExitStatus.NO_RESULT : ExitStatus.DONE;
  }

  private ValueFunction stored(Path file, Problem problem) {
    ValueFunction stored = ValueFunction.load(file);
    if (!stored.states().equals(problem.states())) {
      throw new BadInputException(
          "%s: its states are not those of %s. Give the problem, and any --set, that it came from."
              .formatted(file, problemFile));
    }
    if (!stored.fittedTo(problem)) {
      warn(file + " was fitted to another model than that of " + problemFile + ".");
    }
    if (stored.hessianOnly()) {
      warn("The samples of " + file + " determine only its Hessian: do not use V or its gradient.");
    }
    return stored;
  }

  private int printFitted(SampleTable table) throws IOException {
    int outside = table.write(terminal().checkedOutput());
    terminal().flushOutput();
    if (outside > 0) {
      warn(
          "Outside the fitted region: %s of %s, marked in the last column. Solve for them without --from."
              .formatted(outside, ClosingLines.count(table.samples().size(), "point")));
    }
    return ExitStatus.DONE;
  }
}
