package org.mortensen.internal.fit;

/**
 * The complete orthogonal decomposition. Pivoted QR gives A P = Q R, and the rank r is the number
 * of diagonal entries of R above a threshold. Reflections from the right turn R's first r rows into
 * [U 0] Z. The first r columns of P Z', times the inverse of U, are W; the others span the null
 * space.
 */
final class PivotedQr implements RankRevealing {
  private final Lapack lapack;
  private final int[] order;
  private final int rank;
  private final Matrix q;
  private final double[] qFactors;
  private final Matrix z;
  private final double[] zFactors;
  private final UpperTriangle u;

  PivotedQr(Matrix a, double threshold, Lapack lapack) {
    this.lapack = lapack;
    q = a.transposed();
    // Scaling by a power of two is exact, and keeps the Java dnrm2 from overflowing.
    double scale = Math.scalb(1.0, Math.getExponent(Math.max(a.largest(), Double.MIN_NORMAL)));
    for (int i = 0; i < q.data.length; i++) {
      q.data[i] /= scale;
    }
    order = new int[a.columns];
    qFactors = lapack.pivotedQr(q, order);
    int count = 0;
    while (count < qFactors.length && Math.abs(q.get(count, count)) * scale > threshold) {
      count++;
    }
    rank = count;
    z = q.columnRange(0, rank);
    zFactors = lapack.rz(z);
    Matrix triangle = new Matrix(rank, rank);
    triangle.add(scale, z.rowRange(0, rank).transposed());
    u = new UpperTriangle(triangle);
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public Matrix project(Matrix b) {
    return lapack.applyQTransposed(q, qFactors, rank, b).rowRange(0, rank);
  }

  @Override
  public Matrix expand(Matrix y) {
    return rotateBack(u.solve(y).rowRange(0, order.length));
  }

  @Override
  public Matrix contract(Matrix x) {
    Matrix pivoted = new Matrix(x.rows, x.columns);
    for (int j = 0; j < order.length; j++) {
      pivoted.addRow(j, 1, x, order[j]);
    }
    return u.solveTransposed(lapack.applyZ(z, zFactors, false, pivoted).rowRange(0, rank));
  }

  @Override
  public Matrix nullSpace() {
    return rotateBack(Matrix.identity(order.length).columnRange(rank, order.length));
  }

  /** Returns P Z' times a matrix. */
  private Matrix rotateBack(Matrix matrix) {
    Matrix rotated = lapack.applyZ(z, zFactors, true, matrix);
    Matrix x = new Matrix(rotated.rows, rotated.columns);
    for (int j = 0; j < order.length; j++) {
      x.addRow(order[j], 1, rotated, j);
    }
    return x;
  }
}
