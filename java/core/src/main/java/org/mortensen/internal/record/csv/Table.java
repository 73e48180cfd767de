package org.mortensen.internal.record.csv;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.support.files.FileFailure;
import org.mortensen.internal.support.files.Signature;
import org.mortensen.run.BadInputException;

/** A cursor over the rows of a file, as cells under the names of its header. */
final class Table {
  private static final Pattern REMARK = Pattern.compile("(?:^|\\h)#(?:\\h|$)|\\h#");

  private final Lines lines;
  private final Header header;
  private final List<Wanted> wanted;
  private final Splitter splitter;
  private final int width;
  private final int left;
  private final int[] columns;
  private final List<Integer> spareColumns;
  private final Tally shortRows = new Tally();
  private final Tally notes = new Tally();
  private final Tally commentedRows = new Tally();
  private final boolean rowNames;
  private final boolean labelsFirst;
  private final boolean labelsLast;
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

  /** Reads text or a workbook up to the first row of data. The caller closes the stream. */
  static Table open(InputStream source, String name, Dialect dialect, List<Wanted> wanted) {
    BufferedInputStream in = new BufferedInputStream(source);
    try {
      if (Signature.isZip(in)) {
        return new Workbook(in, name).table(dialect, wanted);
      }
    } catch (IOException e) {
      throw FileFailure.reading(name, e);
    }
    Lines lines = new TextRows(in, name, dialect);
    return new Table(lines, new HeaderSearch(lines, dialect, wanted).find(), wanted);
  }

  Table(Lines lines, HeaderSearch.Start start, List<Wanted> wanted) {
    this.lines = lines;
    this.wanted = wanted;
    header = start.header();
    width = header.width();
    splitter = new Splitter(start.delimiter());
    pending = start.row();
    columns = uniqueColumns();
    spareColumns =
        IntStream.range(0, width)
            .filter(c -> !header.names().get(c).isEmpty())
            .filter(c -> IntStream.of(columns).noneMatch(used -> used == c))
            .boxed()
            .toList();
    // A sheet's table may begin in any column.
    left = lines.isSheet() ? (int) names().stream().takeWhile(String::isEmpty).count() : 0;
    labelsFirst = holdsLabels(0);
    labelsLast = holdsLabels(width - 1);
    // R's write.table starts each row with its quoted number, and gives that column no name.
    cells = splitter.split(start.row());
    rowNames = start.row().startsWith("\"1\"") && cells.size() == width + 1;
    // Where the rows begin with labels, a label such as "Total" does not set a row apart.
    labelled = !CellText.isMissing(cell(left)) && !CellText.looksLikeValue(cell(left));
  }

  /** Moves to the next row of data, and says whether there is one. */
  boolean advance() {
    if (blankRows.count > 0) {
      blankRows = new Tally();
    }
    for (String row = nextLine(); row != null; row = nextLine()) {
      if (Lines.isComment(row)) {
        if (labelsFirst && Header.width(splitter.split(row)) == width) {
          commentedRows.add(line());
        }
        continue;
      }
      cells = splitter.split(row);
      if (cells.isEmpty()) {
        throw lines.openQuote();
      }
      if (lines.isSheet() && cells.size() > width) {
        cells = cells.subList(0, width);
      }
      if (Header.width(cells) == 0) {
        if (cells.size() > 1 || width == 1 || lines.isSheet()) {
          blankRows.add(line());
        }
      } else if (!isText()) {
        if (!lines.isSheet()) {
          fitToHeader();
        }
        return true;
      }
    }
    return false;
  }

  /** Counts this row among the totals and notes that were skipped. */
  void countAsNote() {
    notes.add(line());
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

  /** Returns the cells of this row, which stay as they are when the cursor moves on. */
  List<String> cells() {
    return cells;
  }

  Lines.Stored stored(int column) {
    return lines.stored(column);
  }

  /** Returns the positions of the named columns that are not wanted. */
  List<Integer> spareColumns() {
    return spareColumns;
  }

  /** Returns the file's name, with that of the sheet if it is a workbook. */
  String name() {
    return lines.name();
  }

  String place(long line) {
    return lines.name() + ":" + line;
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
    if (commentedRows.count > 0) {
      warnings.add(
          "%s: the line was skipped as a comment (%s such in all). If it is a row, its name must not begin with #, %%, // or !."
              .formatted(place(commentedRows.first), commentedRows.count));
    }
    return warnings;
  }

  /** Returns an error about a cell of this row. The cause follows the cell's quoted text. */
  BadInputException error(int column, String cause) {
    return error(
        line(),
        "column %s (%s): %s %s"
            .formatted(
                lines.columnLabel(column),
                CellText.quoted(header.names().get(column)),
                CellText.quoted(cell(column)),
                cause));
  }

  BadInputException error(long line, String cause) {
    return lines.error(line, cause);
  }

  BadInputException headerError(String cause) {
    return error(Math.max(1, header.line()), cause);
  }

  private boolean holdsLabels(int column) {
    return IntStream.range(0, columns.length)
        .anyMatch(i -> columns[i] == column && wanted.get(i).holdsLabels());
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
        throw headerError(
            (shared
                    ? "column %s could be %s or %s."
                        .formatted(
                            lines.columnLabel(found[i]),
                            CellText.quoted(rival),
                            CellText.quoted(name))
                    : "columns %s and %s could both be %s."
                        .formatted(
                            lines.columnLabel(found[i]),
                            lines.columnLabel(positions.get(1)),
                            CellText.quoted(name)))
                + " Rename one, or name all the columns anew as columns = [...] in [data].");
      }
    }
    return found;
  }

  /** Says whether the row is the header again, as in joined files, a total or a note. */
  private boolean isText() {
    String first = cell(left);
    boolean total = CellText.isSummary(first) && !labelled;
    if (!total && holdsReading()) {
      return false;
    }
    if (repeatsHeader()) {
      return true;
    }
    boolean note =
        width > left + 1
            && (Header.width(cells) == left + 1 || delimiter() == Splitter.BLANKS)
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
    } else if (!labelsLast && cells.size() >= width && cells.get(width - 1).indexOf('#') >= 0) {
      String[] parts = REMARK.split(cells.get(width - 1), 2);
      if (parts.length == 2) {
        cells = cells.subList(0, width);
        cells.set(width - 1, Splitter.trim(parts[0]));
      }
    }
  }
}
