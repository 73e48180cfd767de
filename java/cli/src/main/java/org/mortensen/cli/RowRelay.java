package org.mortensen.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.estimation.results.ResultFolder;
import org.mortensen.internal.estimation.results.RowEstimate;
import org.mortensen.internal.estimation.results.Summary;
import org.mortensen.internal.estimation.results.TableWriter;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.csv.DataLayout;
import org.mortensen.internal.record.csv.RowStream;
import org.mortensen.internal.solver.sequential.RowFilter;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;
import org.mortensen.run.Progress;

/**
 * Answers each row of standard input with a row of standard output. A row that gives no estimate is
 * answered with NaN, and the stream goes on from the last good state.
 */
final class RowRelay {
  private static final int MOST_FAILURES_NAMED = 20;
  private static final int MOST_FAILURES_IN_A_ROW = 100;

  private final Terminal terminal;
  private final DataLayout layout;
  private final Consumer<String> warn;
  private final Execution execution;
  private final RowEstimate estimate;
  private final double[] unknown;
  private final double[] earlyInputs;
  private long rows;
  private long failures;
  private int failuresInARow;
  private int warningsShown;
  private int status = ExitStatus.DONE;

  RowRelay(
      ProblemDefinition problem,
      RunOptions options,
      Terminal terminal,
      int threads,
      Consumer<String> warn) {
    this.terminal = terminal;
    this.warn = warn;
    layout = problem.layout();
    execution = new Execution(threads, new Silent(terminal));
    estimate = RowEstimate.start(problem, options, execution);
    unknown = new double[problem.model().states()];
    earlyInputs = new double[problem.model().inputs()];
    Arrays.fill(unknown, Double.NaN);
    Arrays.fill(earlyInputs, Double.NaN);
  }

  /** Relays rows to the end of the input. A folder gets the same table, and the summary. */
  Summary run(Optional<Path> folder) {
    if (folder.isEmpty()) {
      return execution.timed("stream", () -> relay(List.of(terminal.out())));
    }
    try (ResultFolder files = new ResultFolder(folder.get())) {
      files.stageText(
          ResultFolder.ESTIMATE,
          copy -> execution.timed("stream", () -> relay(List.of(terminal.out(), copy))));
      Summary summary = estimate.summary(rows, execution);
      files.commit(summary);
      return summary;
    }
  }

  /** Returns the exit status, once the input has ended. */
  int status() {
    return status;
  }

  private Summary relay(List<Writer> sinks) {
    try {
      List<TableWriter> tables = new ArrayList<>();
      for (Writer sink : sinks) {
        List<String> states = estimate.model().variables().states();
        tables.add(new TableWriter(sink, TableWriter.columns(states, true)));
      }
      terminal.flushOutput();
      RowStream input = new RowStream(terminal.in(), SolveOptions.STANDARD_INPUT, layout);
      for (var row = input.next(); row.isPresent(); row = input.next()) {
        answer(row.get(), tables);
      }
      return conclude(input);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void answer(RowStream.Row row, List<TableWriter> tables) throws IOException {
    execution.checkCancelled();
    RowFilter filter = estimate.filter();
    boolean known = withinHorizon(row) && take(row);
    double[] state = known ? filter.estimate() : unknown;
    double[] std = known ? filter.std() : unknown;
    for (TableWriter table : tables) {
      table.numbers(row.time()).numbers(state).numbers(std).endRow();
    }
    rows++;
    terminal.flushOutput();
    showWarnings();
  }

  /** Rows before the start count only for their inputs, which hold until the next are given. */
  private boolean withinHorizon(RowStream.Row row) {
    boolean early = row.time() < layout.horizon().start().orElse(Double.NEGATIVE_INFINITY);
    boolean late = row.time() > layout.horizon().end().orElse(Double.POSITIVE_INFINITY);
    for (int j = 0; estimate.filter().rows() == 0 && j < earlyInputs.length; j++) {
      earlyInputs[j] = Double.isNaN(row.inputs()[j]) ? earlyInputs[j] : row.inputs()[j];
      row.inputs()[j] = earlyInputs[j];
    }
    if (early || late) {
      execution.warn("Rows outside the start and end of [time] are answered with NaN.");
    }
    return !early && !late;
  }

  private boolean take(RowStream.Row row) {
    try {
      estimate.filter().add(row.time(), row.outputs(), row.inputs());
      failuresInARow = 0;
      return true;
    } catch (BadInputException | NoSolutionException failure) {
      boolean unsolved = failure instanceof NoSolutionException;
      status = Math.max(status, unsolved ? ExitStatus.NO_RESULT : ExitStatus.BAD_INPUT);
      String message = SolveOptions.STANDARD_INPUT + ":" + row.line() + ": " + failure.getMessage();
      if (++failuresInARow == MOST_FAILURES_IN_A_ROW) {
        String last = "stopped after " + failuresInARow + " rows without an estimate. " + message;
        throw unsolved ? new NoSolutionException(last) : new BadInputException(last);
      }
      if (failures++ < MOST_FAILURES_NAMED) {
        execution.warn(message);
      }
      return false;
    }
  }

  private Summary conclude(RowStream input) {
    if (rows == 0) {
      throw new BadInputException(
          SolveOptions.STANDARD_INPUT + ": there are no rows of data. Give at least one.");
    }
    input.warnings().forEach(execution::warn);
    estimate.filter().diagnostics().warnings().forEach(execution::warn);
    if (failures > 0) {
      execution.warn("No estimate was found for " + ClosingLines.count(failures, "row") + ".");
    }
    double error = estimate.filter().estimatedError();
    if (!(error <= estimate.tolerance())) {
      status = ExitStatus.NO_RESULT;
      execution.warn(
          String.format(Locale.ROOT, "The estimated error, %.1e, misses the tolerance.", error));
    }
    showWarnings();
    return estimate.summary(rows, execution);
  }

  private void showWarnings() {
    List<String> warnings = execution.warnings();
    while (warningsShown < warnings.size()) {
      warn.accept(warnings.get(warningsShown++));
    }
  }

  /** The rows are the progress: a bar would only garble them on a screen. */
  private record Silent(Terminal terminal) implements Progress {
    @Override
    public void update(String stage, long done, long total) {}

    @Override
    public boolean cancelled() {
      return terminal.stopRequested().getAsBoolean();
    }
  }
}
