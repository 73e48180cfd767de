package org.mortensen.internal.estimation.results;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.mortensen.internal.estimation.Forecast;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.record.csv.DataLayout;
import org.mortensen.internal.record.csv.RowStream;
import org.mortensen.internal.solver.sequential.RowFilter;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.run.MortensenException;
import org.mortensen.run.NoSolutionException;

/**
 * Answers each row of a data file with a row of estimates. A row that gives no estimate is answered
 * with NaN, and the stream goes on from the last good state.
 */
public final class RowRelay {
  private static final int MOST_FAILURES_NAMED = 20;
  private static final int MOST_FAILURES_IN_A_ROW = 100;

  private static final int MOST_RUNS_REMEMBERED = 100_000;

  private final DataLayout layout;
  private final Consumer<String> warn;
  private final Execution execution;
  private final RowEstimate estimate;
  private final double[] unknown;
  private final double[] earlyInputs;
  private final Set<String> runs = new HashSet<>();
  private String run = "";

  /** The first time of the present run that has an estimate, and how many of its rows have one. */
  private double firstTime;

  private long taken;
  private long rows;
  private long failures;
  private int failuresInARow;
  private int warningsShown;
  private Optional<MortensenException> gravest = Optional.empty();

  /** Takes who is told of each warning, as soon as the row that caused it has been answered. */
  public RowRelay(
      ProblemDefinition problem, RunOptions options, Execution execution, Consumer<String> warn) {
    this.execution = execution;
    this.warn = warn;
    layout = problem.layout();
    estimate = RowEstimate.start(problem, options, execution);
    unknown = new double[problem.model().states()];
    earlyInputs = new double[problem.model().inputs()];
    Arrays.fill(unknown, Double.NaN);
    Arrays.fill(earlyInputs, Double.NaN);
  }

  /**
   * Relays rows to the end of the input, and returns the summary as JSON. A folder gets the same
   * table, and the summary.
   */
  public String run(InputStream in, String name, Writer out, Optional<Path> folder) {
    if (folder.isEmpty()) {
      if (layout.horizon().forecast().isPresent()) {
        execution.warn("A stream's forecast goes into its folder, so there is none without --out.");
      }
      execution.timed("stream", () -> relay(in, name, List.of(out)));
      return ResultTexts.json(estimate.summary(rows, execution), List.of());
    }
    try (ResultFolder files = new ResultFolder(folder.get())) {
      files.stageText(
          ResultFolder.ESTIMATE,
          copy -> execution.timed("stream", () -> relay(in, name, List.of(out, copy))));
      Summary summary = estimate.summary(rows, execution);
      layout.horizon().forecast().ifPresent(span -> forecast(span, files));
      return ResultTexts.json(summary, files.commit(summary));
    }
  }

  /** Goes on with rows that hold nothing. */
  private void forecast(double span, ResultFolder files) {
    RowFilter filter = estimate.filter();
    double[] times =
        Forecast.times(filter.time(), span, (filter.time() - firstTime) / (taken - 1.0));
    double[][] states = new double[times.length][];
    double[][] std = new double[times.length][];
    double[] outputs = new double[estimate.model().outputs()];
    Arrays.fill(outputs, Double.NaN);
    Arrays.fill(earlyInputs, Double.NaN);
    try {
      for (int k = 0; k < times.length; k++) {
        filter.add(times[k], outputs, earlyInputs);
        states[k] = filter.estimate();
        std[k] = filter.std();
      }
      files.stageText(
          ResultFolder.FORECAST,
          ResultTexts.estimates(
              estimate.model().variables().states(),
              Collections.nCopies(hasRuns() ? times.length : 0, run),
              new Trajectory(times, states, Optional.of(std))));
    } catch (BadInputException | NoSolutionException failure) {
      warn.accept("there is no forecast: " + failure.getMessage());
    }
  }

  private boolean hasRuns() {
    return layout.arrangement().run().isPresent();
  }

  /** Starts another run, if the row begins one. */
  private void follow(String named, String place) {
    if (named.equals(run) && rows > 0) {
      return;
    }
    if (!runs.add(named)) {
      throw new BadInputException(
          place
              + ": this run has ended earlier in the stream. Give one run after another, or give the record as a file.");
    }
    if (runs.size() > MOST_RUNS_REMEMBERED) {
      runs.clear();
    }
    run = named;
    taken = 0;
    Arrays.fill(earlyInputs, Double.NaN);
    estimate.filter().startRun();
  }

  /** Returns the gravest failure so far. One of the solver counts for more than bad input. */
  public Optional<MortensenException> failure() {
    return gravest;
  }

  /** The first sink is the live one, which is flushed after each row. Returns the rows answered. */
  private long relay(InputStream in, String name, List<Writer> sinks) {
    try {
      List<TableWriter> tables = new ArrayList<>();
      for (Writer sink : sinks) {
        List<String> states = estimate.model().variables().states();
        List<String> columns = TableWriter.columns(states, true);
        tables.add(new TableWriter(sink, hasRuns() ? TableWriter.withRun(columns) : columns));
      }
      sinks.get(0).flush();
      RowStream input = new RowStream(in, name, layout);
      for (var row = input.next(); row.isPresent(); row = input.next()) {
        if (hasRuns()) {
          follow(input.run(), name + ":" + row.get().line());
        }
        answer(row.get(), name, tables);
        sinks.get(0).flush();
        input.clockWarnings().forEach(execution::warn);
        showWarnings();
      }
      conclude(input, name);
      return rows;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void answer(RowStream.Row row, String name, List<TableWriter> tables) throws IOException {
    execution.checkCancelled();
    RowFilter filter = estimate.filter();
    boolean known = withinHorizon(row) && take(row, name);
    double[] state = known ? filter.estimate() : unknown;
    double[] std = known ? filter.std() : unknown;
    for (TableWriter table : tables) {
      (hasRuns() ? table.text(run) : table)
          .numbers(row.time())
          .numbers(state)
          .numbers(std)
          .endRow();
    }
    rows++;
  }

  /** Rows before the start count only for their inputs, which hold until the next are given. */
  private boolean withinHorizon(RowStream.Row row) {
    boolean early = row.time() < layout.horizon().start().orElse(Double.NEGATIVE_INFINITY);
    boolean late = row.time() > layout.horizon().end().orElse(Double.POSITIVE_INFINITY);
    for (int j = 0; taken == 0 && j < earlyInputs.length; j++) {
      boolean holds = !layout.channels().experiment().impulses().get(j);
      earlyInputs[j] = holds && Double.isNaN(row.inputs()[j]) ? earlyInputs[j] : row.inputs()[j];
      row.inputs()[j] = earlyInputs[j];
    }
    if (early || late) {
      execution.warn("Rows outside the start and end of [time] are answered with NaN.");
    }
    return !early && !late;
  }

  private boolean take(RowStream.Row row, String name) {
    try {
      estimate.filter().add(row.time(), row.outputs(), row.inputs());
      firstTime = taken++ == 0 ? row.time() : firstTime;
      failuresInARow = 0;
      return true;
    } catch (BadInputException | NoSolutionException failure) {
      boolean unsolved = failure instanceof NoSolutionException;
      note(failure);
      String message = name + ":" + row.line() + ": " + failure.getMessage();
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

  private void conclude(RowStream input, String name) {
    if (rows == 0) {
      throw new BadInputException(name + ": there are no rows of data. Give at least one.");
    }
    input.warnings().forEach(execution::warn);
    estimate.filter().diagnostics().warnings().forEach(execution::warn);
    if (failures > 0) {
      execution.warn(
          "No estimate was found for " + failures + (failures == 1 ? " row." : " rows."));
    }
    double error = estimate.filter().estimatedError();
    if (!(error <= estimate.tolerance())) {
      String miss =
          String.format(Locale.ROOT, "The estimated error, %.1e, misses the tolerance.", error);
      note(new NoSolutionException(miss));
      execution.warn(miss);
    }
    showWarnings();
  }

  private void note(MortensenException failure) {
    if (gravest.isEmpty()
        || (failure instanceof NoSolutionException && gravest.get() instanceof BadInputException)) {
      gravest = Optional.of(failure);
    }
  }

  private void showWarnings() {
    List<String> warnings = execution.warnings();
    while (warningsShown < warnings.size()) {
      warn.accept(warnings.get(warningsShown++));
    }
  }
}
