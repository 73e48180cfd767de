package org.mortensen.internal.model;

/** The positions of a matrix's structural nonzeros, sorted by row and then by column. */
public record SparsityPattern(int[] rows, int[] columns) {
  public int size() {
    return rows.length;
  }
}
