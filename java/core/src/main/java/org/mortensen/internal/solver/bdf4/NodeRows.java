package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;

/** A workspace with a row for each node of a grid. It grows on demand and is then reused. */
final class NodeRows {
  private final int length;
  private double[][] rows = new double[0][];

  NodeRows(int length) {
    this.length = length;
  }

  /** Returns rows for nodes 0 to {@code steps} at least. Existing rows keep their contents. */
  double[][] upTo(int steps) {
    int old = rows.length;
    if (old <= steps) {
      rows = Arrays.copyOf(rows, steps + 1);
      for (int k = old; k <= steps; k++) {
        rows[k] = new double[length];
      }
    }
    return rows;
  }
}
