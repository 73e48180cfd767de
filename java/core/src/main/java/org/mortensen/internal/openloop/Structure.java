package org.mortensen.internal.openloop;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.simd.DenseKernels;

/**
 * A model's sparse derivatives, cut into the blocks that the sweeps use.
 *
 * @param a df/dx
 * @param f the disturbances' factor F
 * @param c dh/dx
 * @param xx the upper triangle of the Hamiltonian's curvature in x
 * @param b d2(lambda . F v)/dx dv, which is empty unless F depends on the state
 * @param jacobianSource where the entries of a, f and c are in the model's Jacobian
 * @param curvatureSource where the entries of xx and b are in the model's Hessian
 * @param q the variance of each disturbance
 * @param precision 1 / std^2 of each output
 */
record Structure(
    Model model,
    int n,
    int m,
    int r,
    Block a,
    Block f,
    Block c,
    Block xx,
    Block b,
    int[] jacobianSource,
    int[] curvatureSource,
    double[] q,
    double[] precision,
    DenseKernels kernels) {

  /** Below this size, plain loops beat the calls into the Vector API and their warm-up. */
  static final int SMALL = 12;

  /**
   * Entries of a pattern, by row. Their values at a node lie from {@code at} on in that node's
   * array, in this order.
   *
   * @param source each entry's index in the model's pattern
   * @param starts the first entry of each row, and then the count
   */
  record Block(int at, int[] source, int[] rows, int[] columns, int[] starts) {
    int size() {
      return source.length;
    }

    int end() {
      return at + size();
    }

    /** Adds scale B x to out. */
    void multiply(double[] values, double scale, double[] x, double[] out) {
      for (int row = 0, e = 0; e < columns.length; row++) {
        double sum = 0;
        for (int last = starts[row + 1]; e < last; e++) {
          sum += values[at + e] * x[columns[e]];
        }
        out[row] += scale * sum;
      }
    }

    /** Adds scale B' x to out. */
    void multiplyTransposed(double[] values, double scale, double[] x, double[] out) {
      for (int e = 0; e < columns.length; e++) {
        out[columns[e]] += scale * values[at + e] * x[rows[e]];
      }
    }
  }

  static Structure of(Model model) {
    int n = model.states();
    int r = model.outputs();
    SparsityPattern j = model.jacobianPattern();
    SparsityPattern h = model.hessianPattern();
    IntUnaryOperator local = index -> index < n ? index : index - n;
    Block a = block(0, j, n, local, e -> j.rows()[e] < n && j.columns()[e] < n);
    Block f = block(a.end(), j, n, local, e -> j.rows()[e] < n && j.columns()[e] >= n);
    Block c = block(f.end(), j, r, local, e -> j.rows()[e] >= n && j.columns()[e] < n);
    Block xx = block(0, h, n, local, e -> h.columns()[e] < n);
    Block b = block(xx.end(), h, n, local, e -> h.rows()[e] < n && h.columns()[e] >= n);
    return new Structure(
        model,
        n,
        model.disturbances(),
        r,
        a,
        f,
        c,
        xx,
        b,
        sources(a, f, c),
        sources(xx, b),
        Arrays.stream(model.variables().disturbanceStd()).map(std -> std * std).toArray(),
        Arrays.stream(model.variables().outputStd()).map(std -> 1 / (std * std)).toArray(),
        n < SMALL ? DenseKernels.plain() : DenseKernels.fastest());
  }

  private static int[] sources(Block... blocks) {
    return Arrays.stream(blocks).flatMapToInt(block -> Arrays.stream(block.source())).toArray();
  }

  private static Block block(
      int at, SparsityPattern pattern, int height, IntUnaryOperator local, IntPredicate member) {
    int[] source = IntStream.range(0, pattern.size()).filter(member).toArray();
    int[] rows = Arrays.stream(source).map(e -> local.applyAsInt(pattern.rows()[e])).toArray();
    int[] columns =
        Arrays.stream(source).map(e -> local.applyAsInt(pattern.columns()[e])).toArray();
    int[] starts = new int[height + 1];
    for (int row : rows) {
      starts[row + 1]++;
    }
    for (int row = 0; row < height; row++) {
      starts[row + 1] += starts[row];
    }
    return new Block(at, source, rows, columns, starts);
  }
}
