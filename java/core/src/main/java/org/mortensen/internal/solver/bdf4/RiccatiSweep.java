package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mortensen.internal.simd.DenseKernels;

/**
 * Integrates the Hessian X of V along a path, forward from the arrival cost's:
 *
 * <pre>X' = -X A - A' X - (X F + B) Q (X F + B)' + C' R^-1 C - H_xx.</pre>
 *
 * With M = A + F Q (F' X / 2 + B'), the terms in X are -(M' X + X M): one product. Rows of M that
 * no disturbance enters are as sparse as A, and stay out of that product.
 */
final class RiccatiSweep implements Bdf4Sweep.Slope, Bdf4Sweep.Gauge {
  /** A step's iteration may stop at this multiple of the solver's tolerance: one more follows. */
  private static final double SLACK = 2;

  /** An entry that passes through zero is measured against its change over so many steps. */
  static final double CROSSING_STEPS = 8;

  private final Structure s;
  private final Linearisation along;
  private final Bdf4Sweep sweep;
  private final int[] denseRows;
  private final int[] sparseRows;
  private final double[] gain;
  private final double[] closedLoop;
  private final double[] packed;
  private final double[] product;
  private final double[] coupling;
  private double[] h = {};

  private boolean curved;
  private double threshold;

  RiccatiSweep(Structure s, Linearisation along) {
    this.s = s;
    this.along = along;
    int n = s.n;
    sweep = new Bdf4Sweep(n * n);
    denseRows = IntStream.range(0, n).filter(this::isDense).toArray();
    sparseRows = IntStream.range(0, n).filter(row -> !isDense(row)).toArray();
    gain = new double[s.m * n];
    closedLoop = new double[denseRows.length * n];
    packed = new double[denseRows.length * n];
    product = new double[n * n];
    coupling = new double[s.b.size() == 0 ? 0 : s.m * n];
  }

  private boolean isDense(int row) {
    return s.f.starts()[row + 1] > s.f.starts()[row] || s.fullRow[row] >= 0;
  }

  /**
   * Fills {@code hessians} at every node. Returns false if the solution blew up: the path has a
   * conjugate point, or the grid is too coarse.
   *
   * @param withCurvature false drops H_xx and B (Gauss-Newton), which keeps X positive definite
   */
  boolean run(
      Mesh mesh, Arrival arrival, boolean withCurvature, double tolerance, double[][] hessians) {
    h = mesh.h();

    curved = withCurvature;
    threshold = SLACK * tolerance;
    System.arraycopy(arrival.hessian(), 0, hessians[0], 0, hessians[0].length);
    if (!sweep.solve(this, this, hessians, 0, mesh.steps())) {
      return false;
    }
    double check = 0;
    for (double entry : hessians[mesh.steps()]) {
      check += entry;
    }
    return Double.isFinite(check);
  }

  /** Returns the floating-point operations of all sweeps so far, at their leading orders. */
  double operations() {
    double n = s.n;
    double sparse =
        Arrays.stream(sparseRows).map(row -> s.a.starts()[row + 1] - s.a.starts()[row]).sum();
    double combining = 18 * n * n;
    return sweep.evaluations()
        * (2 * n * (denseRows.length * n + sparse + 2.0 * s.f.size()) + combining);
  }

  @Override
  public void at(int k, double[] x, double[] slope) {
    int n = s.n;
    double[] values = along.jacobian[k];
    DenseKernels kernels = s.kernels;
    findGain(k, x);
    closeLoop(values, x);
    Arrays.fill(product, 0);
    kernels.multiplyAdd(
        n, n, denseRows.length, 1, closedLoop, 0, 1, n, packed, 0, n, product, 0, n);
    Block a = s.a;
    for (int row : sparseRows) {
      for (int e = a.starts()[row]; e < a.starts()[row + 1]; e++) {
        kernels.axpy(n, values[a.at() + e], x, row * n, product, a.columns()[e] * n);
      }
    }
    addSources(k);
    double step = -h[k];
    for (int i = 0; i < n; i++) {
      for (int j = i; j < n; j++) {
        double entry = step * (product[i * n + j] + product[j * n + i]);
        slope[i * n + j] = entry;
        slope[j * n + i] = entry;
      }
    }
  }

  /** Sets gain to Q (F' X / 2 + B'). */
  private void findGain(int k, double[] x) {
    int n = s.n;
    double[] values = along.jacobian[k];
    Block f = s.f;
    Arrays.fill(gain, 0);
    for (int e = 0; e < f.size(); e++) {
      int j = f.columns()[e];
      s.kernels.axpy(n, 0.5 * s.q[j] * values[f.at() + e], x, f.rows()[e] * n, gain, j * n);
    }
    Block b = s.b;
    for (int e = 0; curved && e < b.size(); e++) {
      int j = b.columns()[e];
      gain[j * n + b.rows()[e]] += s.q[j] * along.curvature[k][b.at() + e];
    }
  }

  /** Packs the dense rows of M, and the same rows of X. */
  private void closeLoop(double[] values, double[] x) {
    int n = s.n;
    Block a = s.a;
    Block f = s.f;
    int[] columns = a.columns();

    for (int d = 0; d < denseRows.length; d++) {
      int row = denseRows[d];
      if (s.fullRow[row] >= 0) {
        System.arraycopy(values, s.fullRow[row], closedLoop, d * n, n);
      } else {
        Arrays.fill(closedLoop, d * n, (d + 1) * n, 0);
      }
      for (int e = a.starts()[row], last = a.starts()[row + 1]; e < last; e++) {
        closedLoop[d * n + columns[e]] = values[a.at() + e];
      }
      for (int e = f.starts()[row]; e < f.starts()[row + 1]; e++) {
        s.kernels.axpy(n, values[f.at() + e], gain, f.columns()[e] * n, closedLoop, d * n);
      }
      System.arraycopy(x, row * n, packed, d * n, n);
    }
  }

  /**
   * Adds to the product half of H_xx + B Q B' - C' R^-1 C, or a matrix with that symmetric part.
   */
  private void addSources(int k) {
    int n = s.n;
    double[] values = along.jacobian[k];
    Block c = s.c;
    for (int i = 0; i < s.r; i++) {

      for (int e = c.starts()[i]; e < c.starts()[i + 1]; e++) {
        double weighted = 0.5 * s.precision[i] * values[c.at() + e];
        for (int g = c.starts()[i]; g < c.starts()[i + 1]; g++) {
          product[c.columns()[e] * n + c.columns()[g]] -= weighted * values[c.at() + g];
        }
      }
    }
    if (!curved) {
      return;
    }
    double[] second = along.curvature[k];
    int[] rows = s.xx.rows();
    int[] columns = s.xx.columns();
    for (int e = 0; e < rows.length; e++) {
      product[rows[e] * n + columns[e]] += rows[e] == columns[e] ? 0.5 * second[e] : second[e];
    }
    Block b = s.b;
    Arrays.fill(coupling, 0);
    for (int e = 0; e < b.size(); e++) {
      coupling[b.columns()[e] * n + b.rows()[e]] = second[b.at() + e];
    }
    for (int e = 0; e < b.size(); e++) {
      int j = b.columns()[e];
      s.kernels.axpy(
          n, 0.5 * s.q[j] * second[b.at() + e], coupling, j * n, product, b.rows()[e] * n);
    }
  }

  /** Compares the diagonals, which bound the other entries. */
  @Override
  public double difference(double[] x, double[] slope, double[] other) {
    double worst = 0;
    for (int i = 0; i < x.length; i += s.n + 1) {
      double size = Math.abs(x[i]) + CROSSING_STEPS * Math.abs(slope[i]) + Double.MIN_NORMAL;
      worst = Math.max(worst, Math.abs(slope[i] - other[i]) / size);
    }
    return worst / threshold;
  }
}
