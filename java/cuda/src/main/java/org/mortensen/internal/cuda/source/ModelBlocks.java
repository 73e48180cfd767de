package org.mortensen.internal.cuda.source;

import java.util.stream.IntStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.SparsityPattern;

/**
 * A model's derivatives, cut into the blocks that the sweeps use.
 *
 * @param denseRows the states whose rows of the closed loop A + F gain are best treated as dense
 * @param denseA those rows of df/dx
 * @param sparseA its other rows
 * @param f the disturbances' factor F
 * @param c dh/dx
 * @param xx the upper triangle of the Hamiltonian's curvature in x
 * @param b d2(lambda . F v)/dx dv, which is empty unless F depends on the state
 */
record ModelBlocks(
    int[] denseRows,
    SparseBlock denseA,
    SparseBlock sparseA,
    SparseBlock f,
    SparseBlock c,
    SparseBlock xx,
    SparseBlock b) {

  static ModelBlocks of(Model model) {
    int n = model.states();
    int m = model.disturbances();
    SparsityPattern j = model.jacobianPattern();
    SparsityPattern h = model.hessianPattern();
    boolean[] dense = findDenseRows(j, n, model.outputs());
    int[] row = j.rows();
    int[] column = j.columns();
    var denseA = SparseBlock.of(j, n, n, n, 0, e -> dense[row[e]] && column[e] < n);
    var sparseA = SparseBlock.of(j, n, n, n, denseA.end(), e -> row[e] < n && !dense[row[e]]);
    var f = SparseBlock.of(j, n, n, m, sparseA.end(), e -> row[e] < n && column[e] >= n);
    var c = SparseBlock.of(j, n, model.outputs(), n, f.end(), e -> row[e] >= n && column[e] < n);
    var xx = SparseBlock.of(h, n, n, n, 0, e -> h.columns()[e] < n);
    var b = SparseBlock.of(h, n, n, m, xx.end(), e -> h.rows()[e] < n && h.columns()[e] >= n);
    int[] denseRows = IntStream.range(0, n).filter(i -> dense[i]).toArray();
    return new ModelBlocks(denseRows, denseA, sparseA, f, c, xx, b);
  }

  /** Returns their definitions in CUDA. */
  String definitions() {
    int[] rowOfState = new int[denseA.height()];
    for (int d = 0; d < denseRows.length; d++) {
      rowOfState[denseRows[d]] = d;
    }
    return CudaText.constant("DENSE_ROWS", denseRows.length)
        + CudaText.table("STATE_OF_ROW", denseRows)
        + CudaText.table("ROW_OF_STATE", rowOfState)
        + denseA.definition("DENSE_A")
        + sparseA.definition("SPARSE_A")
        + f.definition("F")
        + c.definition("C")
        + xx.definition("XX")
        + b.definition("B");
  }

  private static boolean[] findDenseRows(SparsityPattern jacobian, int states, int outputs) {
    boolean[] dense = new boolean[states + outputs];
    int[] entries = new int[states];
    for (int e = 0; e < jacobian.size() && jacobian.rows()[e] < states; e++) {
      int row = jacobian.rows()[e];
      entries[row]++;
      dense[row] |= jacobian.columns()[e] >= states || 4 * entries[row] > states;
    }
    return dense;
  }
}
