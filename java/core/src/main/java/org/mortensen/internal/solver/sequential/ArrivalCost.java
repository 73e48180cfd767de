package org.mortensen.internal.solver.sequential;

import org.mortensen.internal.model.Variables;

/**
 * The least cost of the past as a quadratic in the present state: value + (x - centre)' P^-1 (x -
 * centre) / 2.
 *
 * <p>P is held as U D U', with U unit upper triangular. It stays bounded where P^-1 does not, and
 * the factors keep it definite when a prior is very wide or a reading very precise. D may have
 * negative entries, because V need not be convex away from its minimiser.
 */
final class ArrivalCost {
  /** Smaller entries of D count as zero, which keeps slow subnormal numbers out of the sweeps. */
  private static final double NEGLIGIBLE = 1e-280;

  final int n;
  final double[] centre;

  /** U by columns, with D on its diagonal: entry (i, j) is at j * n + i. */
  final double[] factor;

  double value;

  /** In how many independent directions the cost of the whole past curves downward. */
  int negatives;

  ArrivalCost(int n) {
    this.n = n;
    centre = new double[n];
    factor = new double[n * n];
  }

  static ArrivalCost prior(Variables variables) {
    ArrivalCost prior = new ArrivalCost(variables.mean().length);
    for (int i = 0; i < prior.n; i++) {
      prior.centre[i] = variables.mean()[i];
      prior.factor[i * prior.n + i] = variables.std()[i] * variables.std()[i];
    }
    return prior;
  }

  void set(ArrivalCost other) {
    System.arraycopy(other.centre, 0, centre, 0, n);
    System.arraycopy(other.factor, 0, factor, 0, n * n);
    value = other.value;
    negatives = other.negatives;
  }

  /** Returns an entry of D. */
  double pivot(int j) {
    return factor[j * n + j];
  }

  /** Returns an entry of P on or above the diagonal. */
  double covariance(int row, int column) {
    double sum = pivot(column) * (row == column ? 1 : factor[column * n + row]);
    for (int j = column + 1; j < n; j++) {
      sum += factor[j * n + row] * pivot(j) * factor[j * n + column];
    }
    return sum;
  }

  double std(int i) {
    return Math.sqrt(Math.abs(covariance(i, i)));
  }

  double[] std() {
    double[] std = new double[n];
    for (int i = 0; i < n; i++) {
      std[i] = std(i);
    }
    return std;
  }

  /** Returns P, row by row. */
  double[] covariance() {
    double[] matrix = new double[n * n];
    for (int i = 0; i < n; i++) {
      for (int j = i; j < n; j++) {
        matrix[i * n + j] = covariance(i, j);
        matrix[j * n + i] = matrix[i * n + j];
      }
    }
    return matrix;
  }

  /** Returns how many eigenvalues of P are negative. */
  int negativePivots() {
    int count = 0;
    for (int j = 0; j < n; j++) {
      count += pivot(j) < 0 ? 1 : 0;
    }
    return count;
  }

  boolean isFinite() {
    double sum = value;
    for (int j = 0; j < n; j++) {
      sum += centre[j] + pivot(j);
    }
    return Double.isFinite(sum);
  }

  /** Writes centre + U |D|^(1/2) eta, for the eta that an array holds from an index on. */
  void unwhiten(double[] eta, int at, double[] into) {
    for (int j = 0; j < n; j++) {
      double along = eta[at + j] * Math.sqrt(Math.abs(pivot(j)));
      into[j] = centre[j] + along;
      for (int i = 0; i < j; i++) {
        into[i] += factor[j * n + i] * along;
      }
    }
  }

  /** Overwrites x with P x. */
  void multiply(double[] x) {
    transposedTimes(x);
    for (int j = 0; j < n; j++) {
      x[j] *= pivot(j);
      for (int i = 0; i < j; i++) {
        x[i] += factor[j * n + i] * x[j];
      }
    }
  }

  /** Overwrites x with P^-1 x. */
  void solve(double[] x) {
    for (int j = n - 1; j >= 0; j--) {
      for (int i = 0; i < j; i++) {
        x[i] -= factor[j * n + i] * x[j];
      }
    }
    for (int j = 0; j < n; j++) {
      x[j] /= pivot(j);
      for (int i = 0; i < j; i++) {
        x[j] -= factor[j * n + i] * x[i];
      }
    }
  }

  /** Returns c' P c, and overwrites c. */
  double spread(double[] c) {
    transposedTimes(c);
    double sum = 0;
    for (int j = 0; j < n; j++) {
      sum += c[j] * c[j] * pivot(j);
    }
    return sum;
  }

  private void transposedTimes(double[] x) {
    for (int j = n - 1; j > 0; j--) {
      double sum = x[j];
      for (int i = 0; i < j; i++) {
        sum += factor[j * n + i] * x[i];
      }
      x[j] = sum;
    }
  }

  /**
   * Sets P to G diag(weights) G' by Gram-Schmidt in that inner product (Thornton's update).
   *
   * @param rows the rows of G, which are overwritten
   * @param weighted scratch, as long as the weights
   */
  void assemble(double[][] rows, double[] weights, double[] weighted) {
    int width = weights.length;
    for (int j = n - 1; j >= 0; j--) {
      double[] row = rows[j];
      double pivot = 0;
      for (int k = 0; k < width; k++) {
        weighted[k] = weights[k] * row[k];
        pivot += weighted[k] * row[k];
      }
      boolean vanishes = Math.abs(pivot) < NEGLIGIBLE;
      double inverse = vanishes ? 0 : 1 / pivot;
      factor[j * n + j] = vanishes ? 0 : pivot;
      for (int i = 0; i < j; i++) {
        double u = RowOperations.dot(rows[i], weighted, width) * inverse;
        factor[j * n + i] = u;
        RowOperations.add(rows[i], -u, row, 0, width);
      }
    }
  }

  /**
   * Adds the cost of one reading, (innovation - c . (x - centre))^2 / (2 variance), by Bierman's
   * update, in which no variance is a difference.
   *
   * @param c overwritten
   * @param gain receives the Kalman gain
   * @return the innovation over its variance
   */
  double observe(double[] c, double innovation, double variance, double[] gain) {
    transposedTimes(c);
    double total = variance;
    double inverse = 1 / total;
    for (int j = 0; j < n; j++) {
      int column = j * n;
      double weighted = factor[column + j] * c[j];
      double shift = -c[j] * inverse;
      double before = total;
      total += c[j] * weighted;
      inverse = 1 / total;
      factor[column + j] *= before * inverse;
      for (int i = 0; i < j; i++) {
        double u = factor[column + i];
        factor[column + i] = u + gain[i] * shift;
        gain[i] += weighted * u;
      }
      gain[j] = weighted;
    }
    for (int j = 0; j < n; j++) {
      gain[j] *= inverse;
      centre[j] += gain[j] * innovation;
    }
    value += 0.5 * innovation * innovation * inverse;
    negatives -= total < 0 ? 1 : 0;
    return innovation * inverse;
  }
}
