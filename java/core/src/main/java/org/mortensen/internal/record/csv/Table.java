package org.mortensen.internal.record.csv;

import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.BadInputException;

/** A cursor over the rows of a file, as cells under the names of its header. */
final class Table {
  private static final Pattern REMARK = Pattern.compile("(?:^|\\h)#(?:\\h|$)|\\h#");

  private final Lines lines;
  private final Header header;
  private final List<Wanted> wanted;
  private final Splitter splitter;
  private final int width;
  private final int[] columns;
  private final Tally shortRows = new Tally();
  private final Tally notes = new Tally();
  private final boolean rowNames;
  private final boolean labelled;
  private @Nullable String pending;
  private List<String> cells = List.of();
  private Tally blankRows = new Tally();

  /** Counts the lines of one kind, and remembers the first. */
  static final class Tally {
    long count;
    long first;

    void add(long line) {
      first = count++ == 0 ? line : first;
    }
  }

  /** Reads up to the first row of data. The caller closes the stream. */
  Table(InputStream in, String name, Dialect dialect, List<Wanted> wanted) {
    this.wanted = wanted;
    lines = new Lines(in, name, dialect);
    HeaderSearch.Start start = new HeaderSearch(lines, dialect, wanted).find();
    header = start.header();
    width = header.width();
    splitter = new Splitter(start.delimiter());
    pending = start.row();
    columns = uniqueColumns();
    // R's write.table starts each row with its quoted number, and gives that column no name.
    List<String> first = splitter.split(start.row());
    rowNames = start.row().startsWith("\"1\"") && first.size() == width + 1;
    // Where the rows begin with labels, a label such as "Total" does not set a row apart.
    labelled = !CellText.isMissing(first.get(0)) && !CellText.looksLikeValue(first.get(0));
  }

  /** Moves to the next row of data, and says whether there is one. */
  boolean advance() {
    if (blankRows.count > 0) {
      blankRows = new Tally();
    }
    for (String row = nextLine(); row != null; row = nextLine()) {
      if (Lines.isComment(row)) {
        continue;
      }
      cells = splitter.split(row);
      if (cells.isEmpty()) {
        throw lines.openQuote();
      }
      if (Header.width(cells) == 0) {
        if (cells.size() > 1 || width == 1) {
          blankRows.add(line());
        }
      } else if (!isText()) {
        fitToHeader();
        return true;
      }
    }
    return false;
  }

  /** Returns the blank rows just above this one that could be rows of missing values. */
  Tally blankRows() {
    return blankRows;
  }

  /** Returns the position of a wanted column. */
  int column(int wantedIndex) {
    return columns[wantedIndex];
  }

  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  List<String> names() {
    return header.names().subList(0, width);
  }

  char delimiter() {
    return splitter.delimiter();
  }

  long line() {
    return lines.number();
  }

  /** Returns what was assumed or left out so far. */
  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (shortRows.count > 0) {
      warnings.add(
          "%s:%s: the row has fewer cells than the header, and the rest count as missing (%s such in all)."
              .formatted(lines.name(), shortRows.first, shortRows.count));
    }
    if (notes.count > 0) {
      warnings.add(
          "%s:%s: a total or a line of text among the rows was skipped (%s such in all)."
              .formatted(lines.name(), notes.first, notes.count));
    }
    return warnings;
  }

  /** Returns an error about a cell of this row. The cause follows the cell's quoted text. */
  BadInputException error(int column, String cause) {
    return error(
        line(),
        "column %s (%s): %s %s"
            .formatted(
                column + 1,
                CellText.quoted(header.names().get(column)),
                CellText.quoted(cell(column)),
                cause));
  }

  BadInputException error(long line, String cause) {
    return lines.error(line, cause);
  }

  private @Nullable String nextLine() {
    String row = pending == null ? lines.next() : pending;
    pending = null;
    return row;
  }

  private int[] uniqueColumns() {
    int[] found = new int[wanted.size()];
    Map<Integer, String> owners = new HashMap<>();
    for (int i = 0; i < found.length; i++) {
      List<Integer> positions = header.positions().get(i);
      String name = wanted.get(i).names().get(0);
      found[i] = positions.get(0);
      String rival = owners.put(found[i], name);
      boolean shared =
          rival != null
              && !rival.equals(name)
              && CellText.folded(rival).equals(CellText.folded(name));
      if (positions.size() > 1 || shared) {
        throw error(
            Math.max(1, header.line()),
            (shared
                    ? "column %s could be %s or %s."
                        .formatted(found[i] + 1, CellText.quoted(rival), CellText.quoted(name))
                    : "columns %s and %s could both be %s."
                        .formatted(found[i] + 1, positions.get(1) + 1, CellText.quoted(name)))
                + " Rename one, or name all the columns anew as columns = [...] in [data].");
      }
    }
    return found;
  }

  /** Says whether the row is the header again, as in joined files, a total or a note. */
  private boolean isText() {
    String first = cells.get(0);
    boolean total = CellText.isSummary(first) && !labelled;
    if (!total && holdsReading()) {
      return false;
    }
    if (repeatsHeader()) {
      return true;
    }
    boolean note =
        width > 1
            && (Header.width(cells) == 1 || delimiter() == Splitter.BLANKS)
            && !CellText.isMissing(first)
            && cells.stream().noneMatch(CellText::looksLikeValue);
    if (total || note) {
      notes.add(line());
    }
    return total || note;
  }

  /** A quick test that almost every row of data passes. */
  private boolean holdsReading() {
    for (int column : columns) {
      String cell = cell(column);
      char first = cell.isEmpty() ? ' ' : cell.charAt(0);
      if ((first == '-' || Character.isDigit(first)) && !cell.equals(header.names().get(column))) {
        return true;
      }
    }
    return false;
  }

  private boolean repeatsHeader() {
    List<List<Integer>> positions = Wanted.locate(wanted, cells);
    if (wanted.isEmpty() || positions.stream().anyMatch(List::isEmpty)) {
      return cells.equals(header.names());
    }
    if (!positions.equals(header.positions())) {
      throw error(
          line(),
          "this header orders the columns otherwise than the first. Give all rows one order.");
    }
    return true;
  }

  private void fitToHeader() {
    if (rowNames) {
      cells.remove(0);
    }
    if (delimiter() == Splitter.BLANKS) {
      Splitter.joinTimestamps(cells, width);
    }
    dropRemark();
    if (cells.size() != header.names().size() && Header.width(cells) > width) {
      throw error(
          line(),
          "column %s: the row has %s cells, but the header names %s. %s"
              .formatted(
                  width + 1,
                  Header.width(cells),
                  width,
                  delimiter() == ','
                      ? "If its numbers hold commas, quote them or save with semicolons; otherwise set columns or delimiter in [data]."
                      : "Correct the row, or set columns or delimiter in [data]."));
    }
    if (cells.size() < width) {
      if (delimiter() == Splitter.BLANKS) {
        throw error(
            line(),
            "the row has %s cells, but the header names %s, and blanks do not show which column is missing. Write NaN there, or set columns in [data]."
                .formatted(cells.size(), width));
      }
      shortRows.add(line());
    }
  }

  /** Drops a comment that follows the last cell. */
  private void dropRemark() {
    if (cells.size() > width && cells.get(width).startsWith("#")) {
      cells = cells.subList(0, width);
    } else if (cells.size() >= width && cells.get(width - 1).indexOf('#') >= 0) {
      String[] parts = REMARK.split(cells.get(width - 1), 2);
      if (parts.length == 2) {
        cells = cells.subList(0, width);
        cells.set(width - 1, Splitter.trim(parts[0]));
      }
    }
  }
}
