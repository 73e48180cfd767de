package org.mortensen.internal.sampling.backend;

import java.util.List;

/** Reduces independent least-squares problems to triangles, by QR without pivoting. */
@FunctionalInterface
public interface LeastSquares {
  /**
   * A problem A X = B in factored form. Row i of A is the Kronecker product of row i of {@code
   * space} and row {@code node[i]} of {@code time}: its column s * timeColumns + k is space[i][s] *
   * time[node[i]][k]. All arrays are row by row, and blocks may share them.
   *
   * @param right B, with {@code sides} columns
   */
  record Block(
      double[] space,
      int spaceColumns,
      double[] time,
      int timeColumns,
      int[] node,
      double[] right,
      int sides) {

    public int rows() {
      return node.length;
    }

    public int columns() {
      return spaceColumns * timeColumns;
    }
  }

  /**
   * Returns for each block the first {@code columns} rows of Q'[A B], column by column: an upper
   * triangle R and then the reduced right sides. Where the block has fewer rows than columns, the
   * remaining rows are zero. The signs of the rows are not specified.
   */
  List<double[]> triangularise(List<Block> blocks);
}
