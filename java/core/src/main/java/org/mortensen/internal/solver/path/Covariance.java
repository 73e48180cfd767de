package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.linear.Ldl;

/**
 * The inverse Hessian of V at a node, as P = R' D R with a unit upper triangular R. That form stays
 * bounded for a stable state that no disturbance reaches, and definite under a very wide prior or a
 * very precise reading. Along a path that ends elsewhere, V need not be convex, and D may have
 * negative entries. Immutable.
 */
public final class Covariance {
  /** Stands for a variance of 0, so that its inverse is a number. */
  static final double LEAST = 1e-200;

  /** A variance below this has grown from that, and is 0 too. */
  static final double NEGLIGIBLE = 1e-180;

  final double[] rows;
  final double[] pivots;

  /** The negative eigenvalues of the Hessian of the whole path up to here, with a free end. */
  final int index;

  /** Where forming P would have cancelled: the B in (R before) Phi' = B R, row by row of B'. */
  final double @Nullable [] basis;

  /** The covariance that there would be without the holds up to here, if there are any. */
  private final @Nullable Covariance unheld;

  private volatile double @Nullable [] variances;

  Covariance(double[] rows, double[] pivots, int index, double @Nullable [] basis) {
    this(rows, pivots, index, basis, null);
  }

  Covariance(
      double[] rows,
      double[] pivots,
      int index,
      double @Nullable [] basis,
      @Nullable Covariance unheld) {
    this.unheld = unheld;
    this.rows = rows;
    this.pivots = pivots;
    this.index = index;
    this.basis = basis;
    for (int i = 0; i < pivots.length; i++) {
      pivots[i] = Math.abs(pivots[i]) < LEAST ? LEAST : pivots[i];
    }
  }

  /** Returns the covariance of a prior, in which some states may be known or tied to others. */
  public static Covariance of(double[] std, Correlations correlations) {
    int n = std.length;
    Dense dense = new Dense(n);
    double[] pivots = new double[n];
    if (correlations.isEmpty()) {
      Arrays.setAll(pivots, i -> std[i] * std[i]);
      return new Covariance(dense.identity(), pivots, 0, null);
    }
    double[] none = new double[n];
    double[] variances = new double[n];
    Arrays.setAll(variances, i -> std[i] * std[i]);
    Covariance nothing = new Covariance(dense.identity(), none, 0, null);
    return new GramSchmidt(
            dense, new double[n * n], nothing, correlations.covariance(std), variances)
        .covariance()
        .withoutBasis();
  }

  private Covariance withoutBasis() {
    return new Covariance(rows, pivots, index, null);
  }

  /** Returns the covariance that ignores the bounds, as a result's std does. */
  public Covariance free() {
    return unheld == null ? this : unheld;
  }

  /** Returns whether a bound is held here or at an earlier node. */
  public boolean isHeld() {
    return unheld != null;
  }

  Covariance besides(Covariance free) {
    return new Covariance(rows, pivots, index, basis, free);
  }

  /**
   * Returns the change of the costate that moves the state by R' |D|^(1/2) z: z in units of std.
   */
  public double[] costateFor(double[] z) {
    double[] costate = new double[z.length];
    for (int i = 0; i < z.length; i++) {
      costate[i] = Math.abs(pivots[i]) > NEGLIGIBLE ? z[i] / Math.sqrt(Math.abs(pivots[i])) : 0;
    }
    new Ldl(new Dense(z.length)).solveUpper(rows, costate);
    return costate;
  }

  /** Returns the diagonal of R' |D| R, which callers must not change. */
  double[] variances() {
    double[] known = variances;
    if (known == null) {
      int n = pivots.length;
      known = new double[n];
      for (int k = 0; k < n; k++) {
        double pivot = Math.abs(pivots[k]);
        for (int i = k; i < n; i++) {
          known[i] += pivot * rows[k * n + i] * rows[k * n + i];
        }
      }
      variances = known;
    }
    return known;
  }

  /** Returns each state's std, which is 0 for one that is known exactly. */
  public double[] std() {
    double[] std = variances().clone();
    for (int i = 0; i < std.length; i++) {
      std[i] = std[i] < NEGLIGIBLE ? 0 : Math.sqrt(std[i]);
    }
    return std;
  }

  int negativePivots() {
    int count = 0;
    for (double pivot : pivots) {
      count += pivot < 0 ? 1 : 0;
    }
    return count;
  }

  /** Returns whether the path up to here is a minimum with a free end. */
  public boolean isDefinite() {
    return index == 0 && negativePivots() == 0;
  }

  public boolean isFinite() {
    double sum = 0;
    for (double variance : variances()) {
      sum += variance;
    }
    return Double.isFinite(sum);
  }

  /** Returns P, row by row. */
  public double[] matrix() {
    int n = pivots.length;
    double[] scaled = new double[n * n];
    for (int k = 0; k < n * n; k++) {
      scaled[k] = pivots[k / n] * rows[k];
    }
    double[] matrix = new double[n * n];
    Dense dense = new Dense(n);
    dense.addUpperGram(rows, scaled, matrix);
    dense.mirrorUpper(matrix);
    return matrix;
  }

  /** Returns the columns of P from one on, row by row. */
  public double[] columns(int first) {
    int n = pivots.length;
    int count = n - first;
    double[] columns = new double[n * count];
    for (int k = 0; k < n; k++) {
      for (int j = Math.max(k, first); j < n; j++) {
        double factor = pivots[k] * rows[k * n + j];
        for (int i = k; i < n; i++) {
          columns[i * count + j - first] += factor * rows[k * n + i];
        }
      }
    }
    return columns;
  }

  /** Returns the covariance of the states from one on. */
  Covariance from(int first) {
    int count = pivots.length - first;
    double[] columns = columns(first);
    double[] factor = new double[count * count];
    double[] variances = new double[count];
    new Ldl(new Dense(count))
        .factorUpper(Arrays.copyOfRange(columns, first * count, columns.length), factor, variances);
    return new Covariance(factor, variances, 0, null);
  }

  /**
   * Returns the relative distance of two Hessians, in units of this one's inverse, on two probes.
   *
   * @param other absent for that inverse itself
   */
  double distance(double[] hessian, double @Nullable [] other) {
    int n = pivots.length;
    Dense dense = new Dense(n);
    Random signs = new Random(0);
    double sum = 0;
    for (int probe = 0; probe < 2; probe++) {
      double[] z = new double[n];
      Arrays.setAll(z, i -> (signs.nextBoolean() ? 1 : -1) * Math.sqrt(Math.abs(pivots[i])));
      double[] move = new double[n];
      dense.addUpperTransposedProduct(rows, z, move);
      double[] force = new double[n];
      dense.addProduct(1, hessian, move, force);
      if (other != null) {
        dense.addProduct(-1, other, move, force);
      }
      double[] miss = new double[n];
      Arrays.setAll(miss, i -> other == null ? -z[i] / pivots[i] : 0);
      dense.addUpperProduct(rows, force, miss);
      for (int i = 0; i < n; i++) {
        sum += Math.abs(pivots[i]) * miss[i] * miss[i];
      }
    }
    return Math.sqrt(sum / (2 * n));
  }

  /** Returns the Hessian of V, row by row. */
  public double[] inverse() {
    return new Ldl(new Dense(pivots.length)).inverse(rows, pivots);
  }

  /** Returns the y with P y = x. */
  public double[] solve(double[] x) {
    double[] y = x.clone();
    new Ldl(new Dense(x.length)).solve(rows, pivots, y);
    return y;
  }

  /** Returns P x. */
  public double[] times(double[] x) {
    int n = pivots.length;
    Dense dense = new Dense(n);
    double[] inner = new double[n];
    dense.addProduct(1, rows, x, inner);
    for (int i = 0; i < n; i++) {
      inner[i] *= pivots[i];
    }
    double[] product = new double[n];
    dense.addTransposedProduct(1, rows, inner, product);
    return product;
  }
}
