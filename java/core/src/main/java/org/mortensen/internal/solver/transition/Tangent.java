package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.support.linear.SparseSquare;

/**
 * The undisturbed model against a continuous record, linearised at one time and state, as observers
 * need it. A is the Jacobian of f, G = F Q F' and W = C' R^-1 C. Matrices are n by n, row by row. A
 * workspace: not thread-safe.
 */
public final class Tangent {
  private final Interval.Forcing signals;
  private final Hamiltonian hamiltonian;
  private final SparseSquare pattern;
  private final DenseKernels kernels;
  private final int n;
  private final double[] z;
  private final double[] rates;
  private final double[] entries;

  /** The entries of W, and its rows that are not empty. */
  private final int[] information;

  private final int[] seen;

  private double[] product = {};
  private double[] stacked = {};
  private int[] offsets = {};

  public Tangent(Dynamics dynamics, Interval.Forcing signals) {
    this.signals = signals;
    hamiltonian = new Hamiltonian(dynamics, 1);
    pattern = dynamics.matrix;
    kernels = dynamics.dense.kernels;
    n = dynamics.n;
    z = new double[2 * n];
    rates = new double[2 * n];
    entries = new double[pattern.entries()];
    information = dynamics.quarter(1, 0);
    seen = Arrays.stream(information).map(e -> pattern.row(e) - n).distinct().toArray();
  }

  /** Evaluates at the first n entries of a state. */
  public void moveTo(double time, double[] state) {
    System.arraycopy(state, 0, z, 0, n);
    hamiltonian.locate(0, signals, time);
    hamiltonian.evaluate(Order.JACOBIAN, 1, z, rates, 0);
  }

  /** Returns a component of f. */
  public double drift(int state) {
    return rates[state];
  }

  /** Returns C' R^-1 (y - h), which a covariance turns into the observer's correction. */
  public double[] pull() {
    double[] pull = new double[n];
    Arrays.setAll(pull, i -> -rates[n + i]);
    return pull;
  }

  /** Writes the upper triangle of A P + P A' + G - P W P, row by row from an index on. */
  public void riccati(double[] covariance, double[] into, int at) {
    multiply(covariance);
    for (int e = 0; e < entries.length; e++) {
      if (pattern.row(e) < n && pattern.column(e) >= n) {
        product[pattern.row(e) * n + pattern.column(e) - n] += entries[e] / 2;
      }
    }
    for (int i = 0, k = at; i < n; k += n - i, i++) {
      for (int j = i; j < n; j++) {
        into[k + j - i] = product[i * n + j] + product[j * n + i];
      }
      for (int row : seen) {
        double weighted = product[(n + row) * n + i];
        if (weighted != 0) {
          kernels.axpy(n - i, -weighted, covariance, row * n + i, into, k);
        }
      }
    }
  }

  /** Returns A - P W, by which an observer's error grows. */
  public double[] closedLoop(double[] covariance) {
    multiply(covariance);
    double[] matrix = new double[n * n];
    Arrays.setAll(matrix, at -> -product[(n + at % n) * n + at / n]);
    for (int e = 0; e < entries.length; e++) {
      if (pattern.row(e) < n && pattern.column(e) < n) {
        matrix[pattern.row(e) * n + pattern.column(e)] += entries[e];
      }
    }
    return matrix;
  }

  /** Leaves A P above W P in the product. */
  private void multiply(double[] covariance) {
    if (product.length == 0) {
      product = new double[2 * n * n];
      stacked = new double[2 * n * n];
      offsets = pattern.offsets(n);
    }
    hamiltonian.matrices(entries);
    System.arraycopy(covariance, 0, stacked, 0, n * n);
    pattern.multiplyRows(n, entries, offsets, stacked, n, product, 0);
    // W's quarter of the pattern also has room for the model's curvature, which is 0 here.
    Arrays.fill(product, n * n, 2 * n * n, 0);
    for (int e : information) {
      if (entries[e] != 0) {
        kernels.axpy(n, entries[e], covariance, pattern.column(e) * n, product, pattern.row(e) * n);
      }
    }
  }
}
