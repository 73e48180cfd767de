package org.mortensen.internal.observer;

import java.util.Arrays;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/** A positive definite Hessian H = L L', held as its Cholesky factor, which no unit affects. */
final class Curvature {
  private final int n;
  private final double[] lower;

  private Curvature(int n, double[] lower) {
    this.n = n;
    this.lower = lower;
  }

  /** Factorises an n by n Hessian, unless it is not finite or not positive definite. */
  static Optional<Curvature> of(double[] hessian, int n) {
    for (double entry : hessian) {
      if (!Double.isFinite(entry)) {
        return Optional.empty();
      }
    }
    DMatrixRMaj factor = DMatrixRMaj.wrap(n, n, hessian.clone());
    return new CholeskyDecompositionInner_DDRM(true).decompose(factor)
        ? Optional.of(new Curvature(n, factor.data))
        : Optional.empty();
  }

  /** Returns H^-1 b. */
  double[] solve(double[] b) {
    double[] x = b.clone();
    TriangularSolver_DDRM.solveL(lower, x, n);
    TriangularSolver_DDRM.solveTranL(lower, x, n);
    return x;
  }

  /** Returns the roots of the diagonal of H^-1: the lengths of the columns of L^-1. */
  double[] std() {
    double[] variance = new double[n];
    for (double[] row : inverseFactor()) {
      for (int j = 0; j < row.length; j++) {
        variance[j] += row[j] * row[j];
      }
    }
    Arrays.setAll(variance, i -> Math.sqrt(variance[i]));
    return variance;
  }

  /**
   * Returns the size of a symmetric change E relative to H: the root mean square of the eigenvalues
   * of L^-1 E L^-T. To first order it is also the relative change of H^-1, and so of the gain.
   */
  double relative(double[] change) {
    double[] half = change.clone();
    TriangularSolver_DDRM.solveL(lower, half, n, n);
    DMatrixRMaj whole = CommonOps_DDRM.transpose(DMatrixRMaj.wrap(n, n, half), null);
    TriangularSolver_DDRM.solveL(lower, whole.data, n, n);
    return NormOps_DDRM.normF(whole) / Math.sqrt(n);
  }

  /** Eliminates by whole rows, which vectorises; EJML's inverse walks down columns. */
  private double[][] inverseFactor() {
    double[][] inverse = new double[n][];
    for (int i = 0; i < n; i++) {
      double pivot = 1 / lower[i * n + i];
      inverse[i] = new double[i + 1];
      inverse[i][i] = pivot;
      for (int k = 0; k < i; k++) {
        Linearisation.addMultiple(-lower[i * n + k] * pivot, inverse[k], inverse[i], 0, k + 1);
      }
    }
    return inverse;
  }
}
