package org.mortensen.internal.estimation.results;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.mortensen.internal.record.Trajectory;

/**
 * Writes a CSV table cell by cell. Every number reads back as the same double, in any locale, and
 * no text is taken for a formula by a spreadsheet.
 */
public final class TableWriter {
  /** A spreadsheet evaluates a cell that starts with one of these, even if it is quoted. */
  private static final String FORMULA_STARTS = "=+-@＝＋－＠";

  private final Writer out;
  private final StringBuilder row = new StringBuilder();

  /** Starts a table by writing its header. */
  public TableWriter(Writer out, List<String> columns) throws IOException {
    this.out = out;
    columns.forEach(this::text);
    endRow();
  }

  /** Writes {@code t}, the states and, if the trajectory has them, their {@code std}. */
  public static void write(Writer out, List<String> states, Trajectory path) throws IOException {
    List<double[][]> blocks = new ArrayList<>(List.<double[][]>of(path.states()));
    path.std().ifPresent(blocks::add);
    write(out, columns(states, path.std().isPresent()), List.of(), path.times(), blocks);
  }

  /**
   * Writes the times, and some blocks of numbers side by side.
   *
   * @param runs the name of each row's run, which then comes first; or nothing
   */
  static void write(
      Writer out, List<String> columns, List<String> runs, double[] times, List<double[][]> blocks)
      throws IOException {
    TableWriter table = new TableWriter(out, runs.isEmpty() ? columns : withRun(columns));
    for (int k = 0; k < times.length; k++) {
      if (!runs.isEmpty()) {
        table.text(runs.get(k));
      }
      table.numbers(times[k]);
      for (double[][] block : blocks) {
        table.numbers(block[k]);
      }
      table.endRow();
    }
  }

  static List<String> withRun(List<String> columns) {
    return Stream.concat(Stream.of("run"), columns.stream()).toList();
  }

  /** Returns the header of a table of states. */
  public static List<String> columns(List<String> states, boolean withStd) {
    List<String> columns = new ArrayList<>(List.of("t"));
    columns.addAll(states);
    if (withStd) {
      states.forEach(state -> columns.add("std(" + state + ")"));
    }
    return columns;
  }

  /** Adds a cell for each number. */
  public TableWriter numbers(double... values) {
    for (double value : values) {
      row.append(value).append(',');
    }
    return this;
  }

  /** Adds a cell of text. */
  public TableWriter text(String text) {
    row.append(CSVFormat.RFC4180.format(defused(text))).append(',');
    return this;
  }

  public void endRow() throws IOException {
    row.setCharAt(row.length() - 1, '\n');
    out.append(row);
    row.setLength(0);
  }

  /**
   * Puts an apostrophe before whatever could start a formula. A spreadsheet that is set to split at
   * semicolons or tabs starts a cell after each of those too.
   */
  private static String defused(String text) {
    StringBuilder safe = new StringBuilder();
    boolean cellStarts = true;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (cellStarts && FORMULA_STARTS.indexOf(c) >= 0) {
        safe.append('\'');
      }
      safe.append(c);
      cellStarts = c == ';' || c < ' ' || (cellStarts && (c == ' ' || c == '"'));
    }
    return safe.toString();
  }
}
