package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mortensen.internal.simd.DenseKernels;

/**
 * Block Jacobi for the normal equations, with a block for the terms of each support. At orthogonal
 * points, terms in different coordinates are nearly orthogonal, while the derivatives of T_3 and
 * T_5 in one coordinate are not. A small basis is one block, which makes the iteration a direct
 * solve.
 */
final class SupportPreconditioner {
  /** Up to so many terms, one factorisation costs less than the iterations that it saves. */
  private static final int ONE_BLOCK = 400;

  /**
   * Lifts a block's diagonal by this share. Where samples leave terms open, it bounds the growth of
   * rounding errors in them at 1e5, which keeps a fit the same on every back end.
   */
  private static final double SHIFT = 1e-5;

  /** The terms of block k are those from first[k] up to first[k + 1]. */
  private final int[] first;

  private final Matrix[] inverses;
  private final double[] diagonal;

  /** Takes the sorted terms, and what a penalty adds to the diagonal of A'A. */
  SupportPreconditioner(BlockRows rows, List<Term> terms, double[] penalty) {
    int size = terms.size();
    first =
        IntStream.rangeClosed(0, size)
            .filter(
                t ->
                    t == 0
                        || t == size
                        || (size > ONE_BLOCK && !terms.get(t).sharesSupportWith(terms.get(t - 1))))
            .toArray();
    inverses = new Matrix[first.length - 1];
    int[] blockOf = new int[size];
    for (int k = 0; k < inverses.length; k++) {
      inverses[k] = new Matrix(first[k + 1] - first[k], first[k + 1] - first[k]);
      Arrays.fill(blockOf, first[k], first[k + 1], k);
    }
    for (int b = 0; b < rows.blocks(); b++) {
      addGram(rows.columns(b), rows.transposed(b), blockOf);
    }
    diagonal = new double[size];
    for (int k = 0; k < inverses.length; k++) {
      inverses[k] = invert(inverses[k], first[k], penalty);
    }
  }

  /** Returns the squared length of a term's column. */
  double diagonal(int term) {
    return diagonal[term];
  }

  Matrix solve(Matrix residual) {
    int sides = residual.columns;
    Matrix x = new Matrix(residual.rows, sides);
    for (int k = 0; k < inverses.length; k++) {
      int size = inverses[k].rows;
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
          x.addRow(first[k] + i, inverses[k].get(i, j), residual, first[k] + j);
        }
      }
    }
    return x;
  }

  private void addGram(int[] columns, Matrix transposed, int[] blockOf) {
    int length = transposed.columns;
    double[] data = transposed.data;
    for (int i = 0; i < columns.length; i++) {
      int k = blockOf[columns[i]];
      Matrix gram = inverses[k];
      for (int j = i; j < columns.length && blockOf[columns[j]] == k; j++) {
        gram.data[(columns[i] - first[k]) * gram.columns + columns[j] - first[k]] +=
            DenseKernels.plain().dot(length, data, i * length, data, j * length);
      }
    }
  }

  /** A term that no row sees keeps its coefficient of 0, whatever stands on its diagonal. */
  private Matrix invert(Matrix gram, int from, double[] penalty) {
    for (int i = 0; i < gram.rows; i++) {
      diagonal[from + i] = gram.get(i, i);
      double entry = (gram.get(i, i) + penalty[from + i]) * (1 + SHIFT);
      gram.set(i, i, entry > 0 ? entry : 1);
    }
    if (gram.rows == 1) {
      gram.data[0] = 1 / gram.data[0];
      return gram;
    }
    UpperTriangle factor = UpperTriangle.cholesky(gram);
    return factor.solve(factor.solveTransposed(Matrix.identity(gram.rows)));
  }
}
