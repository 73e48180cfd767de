package org.mortensen.internal.fit;

/**
 * A matrix A of numerical rank r, factored so that A W = Q has r orthonormal columns and W is
 * orthogonal to the null space. Then W Q'b is the least-squares solution of least norm.
 */
interface RankRevealing {
  /** Factors an upper triangle. One that provably has full rank needs no pivoting. */
  static RankRevealing ofTriangle(Matrix triangle, double threshold) {
    UpperTriangle upper = new UpperTriangle(triangle);
    return upper.singularValuesExceed(threshold)
        ? new FullRank(upper, triangle.rows)
        : new PivotedQr(triangle, threshold, Lapack.installed());
  }

  int rank();

  /** Returns Q'B. */
  Matrix project(Matrix b);

  /** Returns W Y. */
  Matrix expand(Matrix y);

  /** Returns W'X. */
  Matrix contract(Matrix x);

  /** Returns an orthonormal basis of the null space, as columns. */
  Matrix nullSpace();

  /** An invertible triangle: Q is the identity and W the inverse. */
  record FullRank(UpperTriangle triangle, int rank) implements RankRevealing {
    @Override
    public Matrix project(Matrix b) {
      return b;
    }

    @Override
    public Matrix expand(Matrix y) {
      return triangle.solve(y);
    }

    @Override
    public Matrix contract(Matrix x) {
      return triangle.solveTransposed(x);
    }

    @Override
    public Matrix nullSpace() {
      return new Matrix(rank, 0);
    }
  }
}
