package org.mortensen.internal.record.csv;

import java.util.List;

/**
 * One way to read a line as the names of the columns.
 *
 * @param commented whether the line is marked as a comment, as NumPy writes its headers
 * @param positions for each wanted column, the cells that may be it
 */
record Header(
    long line,
    char delimiter,
    boolean commented,
    List<String> names,
    List<List<Integer>> positions) {

  long found() {
    return positions.stream().filter(cells -> !cells.isEmpty()).count();
  }

  boolean complete() {
    return found() == positions.size();
  }

  int width() {
    return width(names);
  }

  /** Counts the cells without the empty ones that trailing separators leave. */
  static int width(List<String> cells) {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }
}
