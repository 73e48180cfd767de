package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.simd.DenseKernels;

/**
 * How a model's derivatives at one node are stored, in the blocks that the sweeps use.
 *
 * <p>A node's first array holds the well-filled rows of A = df/dx in full, then the blocks a, f and
 * c, the n rates and the r residuals y - h. Its second holds the blocks xx and b.
 */
final class Structure {
  /** Below this size, plain loops beat the calls into the Vector API and their warm-up. */
  private static final int SMALL = 12;

  final Model model;
  final int n;
  final int m;
  final int r;
  final DenseKernels kernels;

  /** Where each row of A starts if it is stored in full, and otherwise -1. */
  final int[] fullRow;

  /** The other rows of A. */
  final Block a;

  /** The disturbances' factor F. */
  final Block f;

  /** dh/dx, with zeros where an output is missing. */
  final Block c;

  /** The upper triangle of the Hamiltonian's curvature in x. */
  final Block xx;

  /** d2(lambda . F v)/dx dv, which is empty unless F depends on the state. */
  final Block b;

  /** The variance of each disturbance. */
  final double[] q;

  /** 1 / std^2 of each output. */
  final double[] precision;

  /** The place of each entry of the model's Jacobian. */
  final int[] jacobianPlace;

  /** The place of each entry of the model's Hessian. */
  final int[] curvaturePlace;

  /** The first row and the length of each run of full rows, in turn. */
  private final int[] runs;

  Structure(Model model) {
    this.model = model;
    int states = model.states();
    n = states;
    m = model.disturbances();
    r = model.outputs();
    kernels = n < SMALL ? DenseKernels.plain() : DenseKernels.fastest();
    SparsityPattern j = model.jacobianPattern();
    SparsityPattern h = model.hessianPattern();
    int[] rows = j.rows();
    int[] columns = j.columns();
    Block whole = Block.of(0, j, n, n, e -> rows[e] < states && columns[e] < states);
    int[] full = new int[n];
    int at = 0;
    for (int row = 0; row < n; row++) {
      boolean filled = n >= SMALL && 4 * (whole.starts()[row + 1] - whole.starts()[row]) > n;
      full[row] = filled ? at : -1;
      at += filled ? n : 0;
    }
    fullRow = full;
    runs = runs(full);
    a = Block.of(at, j, n, n, e -> rows[e] < states && columns[e] < states && full[rows[e]] < 0);
    f = Block.of(a.end(), j, n, n, e -> rows[e] < states && columns[e] >= states);
    c = Block.of(f.end(), j, n, r, e -> rows[e] >= states);
    xx = Block.of(0, h, n, n, e -> h.columns()[e] < states);
    b = Block.of(xx.end(), h, n, n, e -> h.columns()[e] >= states);
    jacobianPlace = places(j.size(), a, f, c);
    for (int e : whole.source()) {
      if (full[rows[e]] >= 0) {
        jacobianPlace[e] = full[rows[e]] + columns[e];
      }
    }
    curvaturePlace = places(h.size(), xx, b);
    q = Arrays.stream(model.variables().disturbanceStd()).map(std -> std * std).toArray();
    precision = Arrays.stream(model.variables().outputStd()).map(std -> 1 / (std * std)).toArray();
  }

  int ratesAt() {
    return c.end();
  }

  int residualsAt() {
    return ratesAt() + n;
  }

  int nodeLength() {
    return residualsAt() + r;
  }

  /** Returns whether F depends on the state. */
  boolean coupled() {
    return b.size() > 0;
  }

  /** Adds scale A x to out. */
  void multiplyA(double[] values, double scale, double[] x, double[] out) {
    a.multiply(values, scale, x, out);
    for (int i = 0; i < runs.length; i += 2) {
      kernels.multiplyVector(runs[i + 1], n, scale, values, fullRow[runs[i]], x, out, runs[i]);
    }
  }

  /** Adds scale A' x to out. */
  void multiplyTransposedA(double[] values, double scale, double[] x, double[] out) {
    a.multiplyTransposed(values, scale, x, out);
    for (int i = 0; i < runs.length; i += 2) {
      kernels.multiplyAdd(
          1, n, runs[i + 1], scale, x, runs[i], n, 1, values, fullRow[runs[i]], n, out, 0, n);
    }
  }

  /** Multiplies each entry of a vector of disturbances by its variance. */
  void weigh(double[] control) {
    for (int j = 0; j < m; j++) {
      control[j] *= q[j];
    }
  }

  private static int[] places(int size, Block... blocks) {
    int[] places = new int[size];
    for (Block block : blocks) {
      for (int e = 0; e < block.size(); e++) {
        places[block.source()[e]] = block.at() + e;
      }
    }
    return places;
  }

  private static int[] runs(int[] full) {
    IntStream.Builder runs = IntStream.builder();
    for (int first = 0, row = 0; row <= full.length; row++) {
      if (row == full.length || full[row] < 0) {
        if (row > first) {
          runs.add(first).add(row - first);
        }
        first = row + 1;
      }
    }
    return runs.build().toArray();
  }
}
