package org.mortensen.internal.model;

/** The positions of a matrix's structural nonzeros, sorted by row and then by column. */
public record SparsityPattern(int[] rows, int[] columns) {
  public int size() {
    return rows.length;
  }

  /** Returns where each of some consecutive rows starts, and then where the last one ends. */
  public int[] starts(int firstRow, int count) {
    int[] starts = new int[count + 1];
    int entry = 0;
    for (int i = 0; i <= count; i++) {
      while (entry < rows.length && rows[entry] < firstRow + i) {
        entry++;
      }
      starts[i] = entry;
    }
    return starts;
  }
}
