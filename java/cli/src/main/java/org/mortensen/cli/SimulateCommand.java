package org.mortensen.cli;

import java.io.IOException;
import java.util.List;
import org.mortensen.internal.estimation.results.TableWriter;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Channels;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.support.execution.Execution;
import picocli.CommandLine.Command;

@Command(
    name = "simulate",
    description = "Print the true states and measured outputs of [simulation], as CSV.",
    footer = {"", "Example:", "  mortensen simulate examples/duffing.toml > log.csv"})
final class SimulateCommand extends ProblemCommand {
  @Override
  int run(Execution execution) throws IOException {
    ProblemDefinition problem = load(execution);
    Measurements record = problem.simulate();
    record.warnings().forEach(execution::warn);
    Trajectory truth = record.truth().orElseThrow();
    TableWriter table = new TableWriter(terminal().out(), columns(problem));
    for (int k = 0; k < truth.times().length; k++) {
      execution.checkCancelled();
      table.numbers(truth.times()[k]).numbers(truth.states()[k]);
      table.numbers(record.rows().outputs()[k]).numbers(record.rows().inputs()[k]).endRow();
    }
    return ExitStatus.DONE;
  }

  /** Signals are headed by their columns, so that the table can be given back as the data. */
  private static List<String> columns(ProblemDefinition problem) {
    List<String> columns = TableWriter.columns(problem.model().variables().states(), false);
    Channels channels = problem.layout().channels();
    channels.outputs().forEach(output -> add(columns, output.column(), output.name()));
    channels.inputs().forEach(input -> add(columns, input.column(), input.name()));
    return columns;
  }

  private static void add(List<String> columns, String column, String name) {
    columns.add(columns.contains(column) ? "measured(" + name + ")" : column);
  }
}
