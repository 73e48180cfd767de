package org.mortensen.internal.record.csv;

import java.util.BitSet;
import java.util.List;

/** A time, and the adjacent rows that have it. The line and the cells are the first row's. */
final class Stamp {
  final long line;
  final double ticks;
  final List<String> cells;
  private final String text;

  /** The outputs that these rows have a reading of. */
  final BitSet outputs = new BitSet();

  int rows;
  boolean stray;

  Stamp(long line, double ticks, String text, List<String> cells) {
    this.line = line;
    this.ticks = ticks;
    this.text = text;
    this.cells = cells;
  }

  void addRow(double[] readings) {
    rows++;
    for (int j = 0; j < readings.length; j++) {
      if (!Double.isNaN(readings[j])) {
        outputs.set(j);
      }
    }
  }

  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  String text() {
    return text;
  }

  String quoted() {
    return CellText.quoted(text);
  }
}
