package org.mortensen.internal.record.csv;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.csv.RowStream.Row;

/** Reads the lines of a table one by one, each with its run, its signal and its time in ticks. */
final class RowReader {
  /** The most runs in a file. */
  static final int MAX_RUNS = 100_000;

  private final Table table;
  private final DataLayout layout;
  private final Numbers numbers;
  private final SignalColumns signals;
  private final TimeColumn timeColumn;
  private final ClockFaults faults;
  private final DaylightSaving daylightSaving = new DaylightSaving();
  private final Map<String, Timeline> runs = new LinkedHashMap<>();
  private final Table.Tally unnamed = new Table.Tally();
  private final List<Stamp> remoteStrays = new ArrayList<>();
  private final boolean stepped;
  private final int runColumn;
  private @Nullable String run;
  private @Nullable Line due;
  private long blankRowsDue;
  private boolean finished;

  /**
   * A line of data. Its row's time is in the run's ticks, whose differences are exact for dates.
   */
  record Line(Timeline run, int signal, Row row) {}

  /** The clock of one run. */
  final class Timeline {
    private final String name;
    private final Times times;
    private final Map<Integer, Series> series = new LinkedHashMap<>();

    private Timeline(String name) {
      this.name = name;
      times =
          stepped
              ? Times.numbers(
                  signal -> series(signal).steps++ * layout.clock().step().orElseThrow())
              : timeColumn.start();
    }

    String name() {
      return name;
    }

    Times times() {
      return times;
    }

    private Series series(int signal) {
      return series.computeIfAbsent(signal, s -> new Series(signals.outputsOf(s), times));
    }
  }

  /** The rows of one signal in one run. */
  private final class Series {
    private final int[] outputs;
    private final ClockWatch watch;
    private long steps;

    Series(int[] outputs, Times times) {
      this.outputs = outputs;
      var watched = Arrays.stream(outputs).mapToObj(layout.channels().outputs()::get).toList();
      watch = new ClockWatch(table, layout, times, watched, faults, daylightSaving);
    }

    void observe(Row row) {
      double[] readings = new double[outputs.length];
      Arrays.setAll(readings, j -> row.outputs()[outputs[j]]);
      watch.add(row.time(), timeColumn.text(table), readings);
    }
  }

  /** Starts on a table that has the columns of {@link #wanted}. */
  RowReader(Table table, DataLayout layout, Lookahead lookahead) {
    this.table = table;
    this.layout = layout;
    int timeColumns = TimeColumn.columns(layout.clock()).size();
    stepped = timeColumns == 0;
    numbers = new Numbers(table, layout.dialect(), lookahead);
    faults = new ClockFaults(table);
    signals = new SignalColumns(table, numbers, layout, timeColumns);
    timeColumn = new TimeColumn(table, layout.clock(), numbers, lookahead, faults);
    runColumn = layout.arrangement().run().isEmpty() ? -1 : table.column(wanted(layout).size() - 1);
  }

  static List<Wanted> wanted(DataLayout layout) {
    List<Wanted> wanted = new ArrayList<>(TimeColumn.columns(layout.clock()));
    wanted.addAll(SignalColumns.wanted(layout));
    layout
        .arrangement()
        .run()
        .ifPresent(c -> wanted.add(Wanted.labels(c, "Correct run in [data].")));
    return wanted;
  }

  SignalColumns signals() {
    return signals;
  }

  /** Returns the next line, waiting for it if need be, or nothing after the last. */
  Optional<Line> next() {
    if (due != null) {
      return Optional.of(afterBlankRows(due));
    }
    while (!finished && table.advance()) {
      if (runColumn >= 0 && !runs.isEmpty() && isTotal(table.cell(runColumn))) {
        table.countAsNote();
        continue;
      }
      String before = run;
      int signal = signals.signal();
      if (signal == SignalColumns.UNUSED || (!stepped && isEmpty(signal))) {
        keepRunName();
        continue;
      }
      Timeline timeline = timeline();
      Row row = signals.row(timeline.times.ticks().applyAsDouble(signal), signal);
      Line line = new Line(timeline, signal, row);
      if (!stepped) {
        timeline.series(signal).observe(row);
        return Optional.of(line);
      }
      // Blank rows between runs, or in a long table, are no time steps.
      boolean within = !signals.isLong() && (before == null || before.equals(run));
      blankRowsDue =
          within && table.blankRows().count > 0 && blankRowsCount() ? table.blankRows().count : 0;
      return Optional.of(afterBlankRows(line));
    }
    finish();
    return Optional.empty();
  }

  /** Refuses a time that is both out of order and far from all others: it would set the span. */
  void refuseRemoteStrays() {
    if (!remoteStrays.isEmpty()) {
      throw table.error(
          remoteStrays.get(0).line,
          "the time %s is out of order, and lies very far from all others. Correct it, move the row to its place, or start the line with # to skip it."
              .formatted(remoteStrays.get(0).quoted()));
    }
  }

  List<String> clockWarnings() {
    return faults.warnings();
  }

  /** Returns what was assumed or left out so far, and what is amiss with the times. */
  List<String> warnings() {
    List<String> warnings = new ArrayList<>(table.warnings());
    warnings.addAll(signals.warnings());
    if (unnamed.count > 0) {
      warnings.add(
          "%s: the row names no run, and counts to the run above it (%s such in all)."
              .formatted(table.place(unnamed.first), unnamed.count));
    }
    Collection<Timeline> all = runs.values();
    if (!stepped
        && layout.clock().unit().isPresent()
        && all.stream().anyMatch(r -> !r.times.relative())) {
      warnings.add(
          table.name()
              + ": the times are numbers and are taken as they are. time_unit in [data] applies only to dates.");
    }
    if (layout.clock().zone().isPresent() && all.stream().anyMatch(r -> lacksDates(r.times))) {
      warnings.add(
          table.name() + ": the times have no dates, so time_zone in [data] has no effect.");
    }
    warnings.addAll(faults.warnings());
    return warnings;
  }

  private static boolean lacksDates(Times times) {
    return times.dates().map(dates -> !dates.hasDates()).orElse(!times.relative());
  }

  private boolean isTotal(String name) {
    return CellText.isSummary(name) && !runs.containsKey(name);
  }

  /** Says whether the current row has neither a time nor values. */
  private boolean isEmpty(int signal) {
    if (!numbers.isMissing(table.cell(table.column(0)))) {
      return false;
    }
    Row row = signals.row(0, signal);
    if (Arrays.stream(row.outputs()).allMatch(Double::isNaN)
        && Arrays.stream(row.inputs()).allMatch(Double::isNaN)) {
      return true;
    }
    throw table.error(
        table.column(0),
        "leaves the row without a time. Give it one, start the line with # to skip it, or use step for time in [data].");
  }

  /** A run's name may stand in its first row alone, as under merged cells. */
  private boolean keepRunName() {
    String name = runColumn < 0 ? "" : table.cell(runColumn);
    boolean named = runColumn < 0 || !name.isEmpty();
    run = named ? name : run;
    return named;
  }

  private Timeline timeline() {
    if (!keepRunName()) {
      unnamed.add(table.line());
    }
    if (run == null) {
      throw table.error(runColumn, "leaves the first row without a run. Give it a name.");
    }
    if (runs.size() == MAX_RUNS && !runs.containsKey(run)) {
      throw table.error(
          runColumn,
          "makes more runs than the limit of %s. Check that run in [data] names the right column."
              .formatted(MAX_RUNS));
    }
    return runs.computeIfAbsent(run, Timeline::new);
  }

  /** Hands over an empty row at the line's time while blank rows are due, and moves the line on. */
  private Line afterBlankRows(Line line) {
    if (blankRowsDue == 0) {
      due = null;
      return line;
    }
    Row row = line.row();
    double later = line.run().times.ticks().applyAsDouble(0);
    due = new Line(line.run(), 0, new Row(row.line(), later, row.outputs(), row.inputs()));
    Row blank =
        new Row(
            row.line() - blankRowsDue--, row.time(), row.outputs().clone(), row.inputs().clone());
    Arrays.fill(blank.outputs(), Double.NaN);
    Arrays.fill(blank.inputs(), Double.NaN);
    return new Line(line.run(), 0, blank);
  }

  private boolean blankRowsCount() {
    return layout
        .dialect()
        .blankRowsCount()
        .orElseThrow(
            () ->
                table.error(
                    table.blankRows().first,
                    "every column of this row is empty. With no time column, that may be a step without readings, or no row at all. Set blank_rows = \"missing\" or \"skip\" in [data]."));
  }

  private void finish() {
    if (finished) {
      return;
    }
    finished = true;
    signals.finish();
    for (Timeline timeline : runs.values()) {
      timeline.times.dates().ifPresent(DateColumn::finish);
      timeline.series.values().forEach(s -> s.watch.finish().ifPresent(remoteStrays::add));
    }
  }
}
