package org.mortensen.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.csv.NumberTable;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.execution.Execution;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.results.TableWriter;
import org.mortensen.internal.results.ValueTable;
import org.mortensen.internal.sample.Endpoint;
import org.mortensen.internal.sample.Sample;
import org.mortensen.internal.sample.SamplePoint;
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
}
