package org.mortensen.internal.fit;

import org.mortensen.internal.fit.Partition.Coupling;
import org.mortensen.internal.simd.DenseKernels;

/**
 * One block in the unknowns y and z of x = W y + N z, where W and the null space N come from the
 * rank-revealing QR of its triangle. Its own misfit is then the distance of y from its first value,
 * and its share of the coupling rows is G y + F z.
 */
final class ReducedBlock {
  private final RankRevealing qr;
  private final Matrix nullSpace;
  private final int[] rows;
  private final Matrix gTransposed;
  private final Matrix fTransposed;
  private final Matrix y;

  /** Takes the triangle with the reduced right sides beside it. */
  ReducedBlock(Matrix reduced, Coupling coupling, double threshold) {
    qr = RankRevealing.ofTriangle(reduced.columnRange(0, reduced.rows), threshold);
    y = qr.project(reduced.columnRange(reduced.rows, reduced.columns));
    rows = coupling.rows();
    nullSpace = rows.length == 0 ? new Matrix(reduced.rows, 0) : qr.nullSpace();
    gTransposed = qr.contract(coupling.transposed());
    fTransposed = nullSpace.transposeTimes(coupling.transposed());
  }

  int rank() {
    return qr.rank();
  }

  /** Returns F, whose columns are those of z. */
  Coupling undetermined() {
    return new Coupling(rows, fTransposed);
  }

  /** Returns the multiplications of {@link #addGram}. */
  double gramWork() {
    return (double) rows.length * gTransposed.data.length;
  }

  /** Adds G G' to the upper half of a matrix over the coupling rows. */
  void addGram(Matrix gram, DenseKernels kernels) {
    int n = rows.length;
    double[] g = gTransposed.data;
    Matrix own = new Matrix(n, n);
    kernels.multiplyAdd(n, n, rank(), 1, g, 0, 1, n, g, 0, n, own.data, 0, n);
    for (int i = 0; i < rows.length; i++) {
      for (int j = i; j < rows.length; j++) {
        gram.data[rows[i] * gram.columns + rows[j]] += own.get(i, j);
      }
    }
  }

  /** Subtracts G y from a matrix with a row for each coupling row. */
  void subtractShare(Matrix misfit) {
    for (int j = 0; j < y.rows; j++) {
      for (int i = 0; i < rows.length; i++) {
        misfit.addRow(rows[i], -gTransposed.get(j, i), y, j);
      }
    }
  }

  /** Adds G' times the multipliers to y. */
  void correct(Matrix multipliers) {
    for (int j = 0; j < y.rows; j++) {
      for (int i = 0; i < rows.length; i++) {
        y.addRow(j, gTransposed.get(j, i), multipliers, rows[i]);
      }
    }
  }

  Matrix solution(Matrix z) {
    Matrix x = qr.expand(y);
    if (z.rows > 0) {
      x.add(1, nullSpace.times(z));
    }
    return x;
  }
}
