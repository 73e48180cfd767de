package org.mortensen.internal.fit;

import java.util.Arrays;

/**
 * A least-squares matrix that is never formed. Row r is the Kronecker product of a sparse row over
 * the terms and row node[r] of {@code time}; its column term * time.columns + k is entry *
 * time[node][k].
 *
 * @param first the entries of row r are those from first[r] up to first[r + 1]
 * @param coupling marks the few long rows, without which the matrix falls into small blocks
 */
record SparseRows(
    int terms,
    Matrix time,
    int[] node,
    boolean[] coupling,
    int[] first,
    int[] term,
    double[] entry) {

  int rows() {
    return node.length;
  }

  int columns() {
    return terms * time.columns;
  }

  /** Returns about the largest norm of a column, against which small pivots are judged. */
  double scale() {
    double[] squares = new double[terms];
    for (int at = 0; at < first[rows()]; at++) {
      squares[term[at]] += entry[at] * entry[at];
    }
    return Math.sqrt(new Matrix(1, terms, squares).largest());
  }

  /** Adds alpha times a row of A X to {@code out}, from {@code from} on. */
  void addProduct(int row, double alpha, Matrix x, double[] out, int from) {
    for (int at = first[row]; at < first[row + 1]; at++) {
      for (int k = 0; k < time.columns; k++) {
        double factor = alpha * entry[at] * time.get(node[row], k);
        int source = (term[at] * time.columns + k) * x.columns;
        for (int side = 0; side < x.columns; side++) {
          out[from + side] += factor * x.data[source + side];
        }
      }
    }
  }

  /** Returns the same rows in the given terms alone, which it numbers in their order. */
  SparseRows restrictedTo(int[] kept) {
    int[] renumbered = new int[terms];
    Arrays.fill(renumbered, -1);
    for (int i = 0; i < kept.length; i++) {
      renumbered[kept[i]] = i;
    }
    int[] newFirst = new int[first.length];
    int[] newTerm = new int[term.length];
    double[] newEntry = new double[term.length];
    int count = 0;
    for (int row = 0; row < rows(); row++) {
      for (int at = first[row]; at < first[row + 1]; at++) {
        if (renumbered[term[at]] >= 0) {
          newTerm[count] = renumbered[term[at]];
          newEntry[count++] = entry[at];
        }
      }
      newFirst[row + 1] = count;
    }
    return new SparseRows(kept.length, time, node, coupling, newFirst, newTerm, newEntry);
  }

  /** Adds the rows of a solution of {@code restrictedTo(kept)} to a solution of these rows. */
  void scatter(int[] kept, Matrix part, Matrix whole) {
    for (int i = 0; i < kept.length; i++) {
      for (int k = 0; k < time.columns; k++) {
        whole.addRow(kept[i] * time.columns + k, 1, part, i * time.columns + k);
      }
    }
  }

  /**
   * Appends a row for each coefficient of the given terms, which holds {@code diagonal} in its
   * column. Their time factors are the rows of an identity, appended as further nodes.
   */
  SparseRows withDiagonal(int[] penalised, double diagonal) {
    int added = penalised.length * time.columns;
    int used = first[rows()];
    SparseRows longer =
        new SparseRows(
            terms,
            time.rowRange(0, time.rows + time.columns),
            Arrays.copyOf(node, rows() + added),
            Arrays.copyOf(coupling, rows() + added),
            Arrays.copyOf(first, first.length + added),
            Arrays.copyOf(term, used + added),
            Arrays.copyOf(entry, used + added));
    for (int i = 0; i < added; i++) {
      int k = i % time.columns;
      longer.time.set(time.rows + k, k, 1);
      longer.node[rows() + i] = time.rows + k;
      longer.term[used + i] = penalised[i / time.columns];
      longer.entry[used + i] = diagonal;
      longer.first[rows() + i + 1] = used + i + 1;
    }
    return longer;
  }
}
