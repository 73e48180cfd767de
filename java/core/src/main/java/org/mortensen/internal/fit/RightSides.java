package org.mortensen.internal.fit;

/** The matrix B of A X = B, read a row at a time from wherever its numbers already are. */
record RightSides(int count, Reader reader) {
  /** Adds a row of B to {@code out}, from {@code from} on. */
  @FunctionalInterface
  interface Reader {
    void addRow(int row, double[] out, int from);
  }

  /** Returns A X. */
  static RightSides product(SparseRows a, Matrix x) {
    return new RightSides(x.columns, (row, out, from) -> a.addProduct(row, 1, x, out, from));
  }

  /** Returns B - A X. */
  RightSides minus(SparseRows a, Matrix x) {
    return new RightSides(
        count,
        (row, out, from) -> {
          reader.addRow(row, out, from);
          a.addProduct(row, -1, x, out, from);
        });
  }

  /** Returns these sides followed by others. */
  RightSides beside(RightSides others) {
    return new RightSides(
        count + others.count,
        (row, out, from) -> {
          reader.addRow(row, out, from);
          others.reader.addRow(row, out, from + count);
        });
  }

  /** Returns these sides with zeros after their first {@code rows} rows. */
  RightSides paddedAfter(int rows) {
    return new RightSides(
        count,
        (row, out, from) -> {
          if (row < rows) {
            reader.addRow(row, out, from);
          }
        });
  }

  Matrix gather(int... rows) {
    Matrix part = new Matrix(rows.length, count);
    for (int i = 0; i < rows.length; i++) {
      reader.addRow(rows[i], part.data, i * count);
    }
    return part;
  }
}
