package org.mortensen.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.estimation.results.ResultFolder;
import org.mortensen.internal.estimation.results.TableWriter;
import org.mortensen.internal.estimation.results.ValueTable;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.fit.valuefile.ValueFile;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.csv.NumberTable;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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
final class ValueCommand extends ProblemCommand {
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

  @Mixin final SolveOptions solve = new SolveOptions();

  @Override
  int run(Execution execution) throws IOException {
    RunOptions options = solve.runOptions(shared, Optional.empty(), false);
    ProblemDefinition problem = load(execution);
    List<String> states = problem.model().variables().states();
    List<SamplePoint> points = new ArrayList<>();
    for (double[] row : NumberTable.read(pointsFile, TableWriter.columns(states, false))) {
      points.add(new SamplePoint(row[0], Endpoint.fixed(Arrays.copyOfRange(row, 1, row.length))));
    }
    if (from != null) {
      return evaluate(stored(from, problem.model()), states, points, execution);
    }
    try (Pipeline pipeline =
        new Pipeline(problem, solve.record(problem, terminal(), execution), options, execution)) {
      return print(states, points, pipeline.value(points));
    }
  }

  private int print(List<String> states, List<SamplePoint> points, Pipeline.Values values)
      throws IOException {
    display().close();
    TableWriter table = new TableWriter(terminal().out(), ValueTable.columns(states));
    int failed = 0;
    for (int i = 0; i < points.size(); i++) {
      SamplePoint point = points.get(i);
      Sample sample = values.samples().get(i);
      ValueTable.addCells(table, point.time(), point.end().values(), sample);
      table.endRow();
      if (!sample.converged() && failed++ < MOST_FAILURES_NAMED) {
        complain(
            "%s: point %s, at t = %s, failed: %s."
                .formatted(pointsFile, i + 1, point.time(), sample.status().cause()));
      }
    }
    terminal().flushOutput();
    if (failed > 0) {
      complain(
          "%s of %s failed, and NaN stands for their values. Try points nearer the estimate."
              .formatted(failed, ClosingLines.count(points.size(), "point")));
    }
    values.shortfall().ifPresent(this::complain);
    return failed > 0 || values.shortfall().isPresent() ? ExitStatus.NO_RESULT : ExitStatus.DONE;
  }

  private ValuePolynomial stored(Path path, Model model) {
    Path file = Files.isDirectory(path) ? path.resolve(ResultFolder.VALUE) : path;
    ValueFile stored = ValueFile.read(file);
    if (!stored.states().equals(model.variables().states())) {
      throw new BadInputException(
          "%s: its states are not those of %s. Give the problem, and any --set, that it came from."
              .formatted(file, problemFile));
    }
    if (!stored.fingerprint().equals(model.fingerprint())) {
      warn(file + " was fitted to another model than that of " + problemFile + ".");
    }
    if (!stored.polynomial().gradientDetermined()) {
      warn("The samples of " + file + " determine only its Hessian: do not use V or its gradient.");
    }
    return stored.polynomial();
  }

  private int evaluate(
      ValuePolynomial polynomial,
      List<String> states,
      List<SamplePoint> points,
      Execution execution)
      throws IOException {
    List<String> columns = ValueTable.columns(states);
    columns.add(columns.contains("outside") ? "outside()" : "outside");
    TableWriter table = new TableWriter(terminal().out(), columns);
    int outside = 0;
    for (SamplePoint point : points) {
      execution.checkCancelled();
      double[] state = point.end().values();
      Sample sample = ValueTable.evaluate(polynomial, point.time(), state);
      boolean inside = polynomial.contains(point.time(), state);
      ValueTable.addCells(table, point.time(), state, sample);
      table.text(inside ? "0" : "1").endRow();
      outside += inside ? 0 : 1;
    }
    terminal().flushOutput();
    if (outside > 0) {
      warn(
          "Outside the fitted region: %s of %s, marked in the last column. Solve for them without --from."
              .formatted(outside, ClosingLines.count(points.size(), "point")));
    }
    return ExitStatus.DONE;
  }
}
