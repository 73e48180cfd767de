package org.mortensen.internal.record.csv;

import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.Channels;

/**
 * The rows of a data file in the order of their arrival, in bounded memory. Each row is handed over
 * as soon as its line has arrived. Nothing is sorted, fused or cut to the horizon.
 */
public final class RowStream {
  private final String name;
  private final Table table;
  private final DataLayout layout;
  private final Lookahead lookahead;
  private final Numbers numbers;
  private final int timeColumns;
  private @Nullable Times times;
  private long steps;
  private long blankRowsDue;
  private boolean rowDue;

  /** A row of data, with NaN for each missing output or input. Its arrays are the caller's. */
  public record Row(long line, double time, double[] outputs, double[] inputs) {}

  /** Reads up to the first row. The caller closes the stream. Messages call it {@code name}. */
  public RowStream(InputStream in, String name, DataLayout layout) {
    this(in, name, layout, Lookahead.NONE);
  }

  RowStream(InputStream in, String name, DataLayout layout, Lookahead lookahead) {
    this.name = name;
    this.layout = layout;
    this.lookahead = lookahead;
    table = new Table(in, name, layout.dialect(), wanted(layout));
    numbers = new Numbers(table, layout.dialect(), lookahead);
    timeColumns = Times.columns(layout.clock()).size();
  }

  /** Returns the next row, waiting for it if need be, or nothing at the end of the stream. */
  public Optional<Row> next() {
    return nextInTicks()
        .map(row -> new Row(row.line(), row.time() / ticksPerUnit(), row.outputs(), row.inputs()));
  }

  /** Returns what was assumed or left out so far. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(table.warnings());
    if (times != null && !times.relative() && layout.clock().unit().isPresent()) {
      warnings.add(
          name
              + ": the times are numbers and are taken as they are. time_unit in [data] applies only to dates.");
    }
    return warnings;
  }

  static List<Wanted> wanted(DataLayout layout) {
    List<Wanted> wanted = new ArrayList<>(Times.columns(layout.clock()));
    String remedy = "Give the %s %s its column, as column = \"...\" in [%ss].";
    for (Channels.Output y : layout.channels().outputs()) {
      wanted.add(new Wanted(y.column(), remedy.formatted("output", y.name(), "output")));
    }
    for (Channels.Input u : layout.channels().inputs()) {
      wanted.add(new Wanted(u.column(), remedy.formatted("input", u.name(), "input")));
    }
    return wanted;
  }

  double ticksPerUnit() {
    return times == null ? 1 : times.ticksPerUnit();
  }

  boolean countsFromFirstRow() {
    return times != null && times.relative();
  }

  /** Returns the next row with its time in ticks, whose differences are exact for dates. */
  Optional<Row> nextInTicks() {
    return timeColumns == 0 ? nextStep() : nextTimed();
  }

  private Optional<Row> nextTimed() {
    while (table.advance()) {
      int column = table.column(0);
      if (numbers.isMissing(table.cell(column))) {
        Row row = row(0);
        if (Arrays.stream(row.outputs()).allMatch(Double::isNaN)
            && Arrays.stream(row.inputs()).allMatch(Double::isNaN)) {
          continue;
        }
        throw table.error(
            column,
            "leaves the row without a time. Give it one, start the line with # to skip it, or use step for time in [data].");
      }
      if (times == null) {
        times = Times.of(table, layout.clock(), numbers, lookahead);
      }
      double time = times.ticks().getAsDouble();
      if (Double.isNaN(time)) {
        throw table.error(column, "is a time, but missing in [data] lists it. Change either.");
      }
      return Optional.of(row(time));
    }
    return Optional.empty();
  }

  private Optional<Row> nextStep() {
    if (!rowDue) {
      if (!table.advance()) {
        return Optional.empty();
      }
      rowDue = true;
      blankRowsDue = table.blankRows().count > 0 && blankRowsCount() ? table.blankRows().count : 0;
    }
    double time = steps++ * layout.clock().step().orElseThrow();
    if (blankRowsDue > 0) {
      Row blank = row(time);
      Arrays.fill(blank.outputs(), Double.NaN);
      Arrays.fill(blank.inputs(), Double.NaN);
      return Optional.of(
          new Row(table.line() - blankRowsDue--, time, blank.outputs(), blank.inputs()));
    }
    rowDue = false;
    return Optional.of(row(time));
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

  private Row row(double time) {
    double[] outputs = new double[layout.channels().outputs().size()];
    double[] inputs = new double[layout.channels().inputs().size()];
    int wanted = timeColumns;
    for (int j = 0; j < outputs.length; j++) {
      outputs[j] = numbers.read(table.column(wanted++));
    }
    for (int j = 0; j < inputs.length; j++) {
      inputs[j] = numbers.read(table.column(wanted++));
    }
    return new Row(table.line(), time, outputs, inputs);
  }
}
