package org.mortensen.internal.solver.path;

import java.util.Arrays;
import org.mortensen.internal.support.linear.Dense;

/**
 * Factors Phi P Phi' + G without forming it, by Thornton's weighted Gram-Schmidt. Each state is a
 * row of its loadings on independent sources: those of P, and those of G. The rows are made
 * orthogonal twice, since the sources' variances may differ by more than a double's digits.
 */
final class GramSchmidt {
  /**
   * A loading that shrinks to this share counts as cancelled. What rounding leaves would otherwise
   * become a pivot of its own, with huge multipliers.
   */
  private static final double CANCELLED = 1e-11;

  private final Dense dense;
  private final int n;
  private final int stride;
  private final int index;
  private final double[] loadings;
  private final double[] variances;
  private int sources;

  /**
   * Lists the sources.
   *
   * @param moved R Phi'
   * @param diagonal about that of the sum
   */
  GramSchmidt(Dense dense, double[] moved, Covariance start, double[] gramian, double[] diagonal) {
    this.dense = dense;
    n = dense.n;
    stride = 2 * n;
    index = start.index;
    loadings = new double[n * stride];
    variances = Arrays.copyOf(start.pivots, stride);
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < n; k++) {
        loadings[i * stride + k] = moved[k * n + i];
      }
    }
    sources = n;
    addDisturbances(gramian, diagonal);
  }

  /**
   * Splits G by Cholesky's method, largest share of the sum first. What truncation and rounding
   * leave that is not positive is dropped.
   */
  private void addDisturbances(double[] gramian, double[] diagonal) {
    double[] rest = gramian.clone();
    for (; sources < stride; sources++) {
      int best = -1;
      double largest = 0;
      for (int i = 0; i < n; i++) {
        double left = rest[i * n + i];
        if (left > 1e-14 * Math.abs(gramian[i * n + i]) && left / diagonal[i] > largest) {
          largest = left / diagonal[i];
          best = i;
        }
      }
      if (best < 0) {
        return;
      }
      double[] row = Arrays.copyOfRange(rest, best * n, best * n + n);
      variances[sources] = row[best];
      for (int i = 0; i < n; i++) {
        loadings[i * stride + sources] = row[i] / row[best];
        dense.kernels.axpy(n, -row[i] / row[best], row, 0, rest, i * n);
      }
    }
  }

  Covariance covariance() {
    double[] pivots = new double[n];
    double[] first = orthogonalise(pivots);
    double[] second = orthogonalise(pivots);
    double[] rows = new double[n * n];
    dense.upperTimes(second, first, rows);
    double[] basis = new double[n * n];
    for (int i = 0; i < n; i++) {
      System.arraycopy(loadings, i * stride, basis, i * n, n);
    }
    return new Covariance(rows, pivots, index, basis);
  }

  private double[] orthogonalise(double[] pivots) {
    double[] rows = dense.identity();
    double[] original = loadings.clone();
    double[] weighted = new double[sources];
    for (int j = 0; j < n; j++) {
      for (int k = 0, at = j * stride; k < sources; k++, at++) {
        if (Math.abs(loadings[at]) < CANCELLED * Math.abs(original[at])) {
          loadings[at] = 0;
        }
        weighted[k] = variances[k] * loadings[at];
      }
      pivots[j] = dense.kernels.dot(sources, weighted, 0, loadings, j * stride);
      for (int i = j + 1; Math.abs(pivots[j]) > Covariance.NEGLIGIBLE && i < n; i++) {
        rows[j * n + i] = dense.kernels.dot(sources, weighted, 0, loadings, i * stride) / pivots[j];
        dense.kernels.axpy(sources, -rows[j * n + i], loadings, j * stride, loadings, i * stride);
      }
    }
    return rows;
  }
}
