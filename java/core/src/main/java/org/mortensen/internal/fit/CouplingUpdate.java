package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.fit.Partition.Coupling;
import org.mortensen.internal.simd.DenseKernels;

/**
 * Joins independent blocks through the coupling rows, as an update of low rank.
 *
 * <p>The problem is to minimise |y - c|^2 + |G y + F z - d|^2. With the multipliers m = d - G y - F
 * z, its conditions are y = c + G'm and F'm = 0. Hence (I + G G') m + F z = d - G c, and with U'U =
 * I + G G' the free unknowns z are the least-squares solution of inverse(U') (F z - d + G c) = 0.
 * Its solution of least norm is that of the whole problem too, since z is orthogonal to the rest.
 */
final class CouplingUpdate {
  /** I + G G' squares the condition; past this size, refinement wins the lost digits back. */
  private static final double HARMLESS_GRAM = 1e3;

  private static final int REFINED_PASSES = 4;

  private final List<ReducedBlock> blocks;
  private final int passes;
  private final UpperTriangle u;
  private final Matrix f;
  private final Matrix whitenedF;
  private final RankRevealing qr;

  /** Orders z by block, with the free terms last. */
  CouplingUpdate(List<ReducedBlock> blocks, Coupling free, int rows, double threshold) {
    this.blocks = blocks;
    Matrix gram = Matrix.identity(rows);
    DenseKernels kernels =
        Matrix.kernels(blocks.stream().mapToDouble(ReducedBlock::gramWork).sum());
    List<Coupling> parts = new ArrayList<>();
    for (ReducedBlock block : blocks) {
      block.addGram(gram, kernels);
      parts.add(block.undetermined());
    }
    parts.add(free);
    passes = gram.largest() < HARMLESS_GRAM ? 1 : REFINED_PASSES;
    u = UpperTriangle.cholesky(gram);
    f = sideBySide(parts, rows);
    whitenedF = u.solveTransposed(f);
    qr = new PivotedQr(whitenedF, threshold, Lapack.installed());
  }

  /** Returns the rank that the coupling rows add to that of the blocks. */
  int rank() {
    return qr.rank();
  }

  /** Moves each block's y to its optimum for the right sides d, and returns z. */
  Matrix apply(Matrix d) {
    Matrix z = new Matrix(f.columns, d.columns);
    Matrix unexplained = d.copy();
    for (int pass = 0; pass < passes; pass++) {
      Matrix misfit = unexplained.copy();
      blocks.forEach(block -> block.subtractShare(misfit));
      Matrix whitened = u.solveTransposed(misfit);
      Matrix step = qr.expand(qr.project(whitened));
      whitened.add(-1, whitenedF.times(step));
      Matrix multipliers = u.solve(whitened);
      blocks.forEach(block -> block.correct(multipliers));
      z.add(1, step);
      unexplained.add(-1, multipliers);
      unexplained.add(-1, f.times(step));
    }
    return z;
  }

  private static Matrix sideBySide(List<Coupling> parts, int rows) {
    Matrix all = new Matrix(rows, parts.stream().mapToInt(part -> part.transposed().rows).sum());
    int column = 0;
    for (Coupling part : parts) {
      for (int j = 0; j < part.transposed().rows; j++, column++) {
        for (int i = 0; i < part.rows().length; i++) {
          all.set(part.rows()[i], column, part.transposed().get(j, i));
        }
      }
    }
    return all;
  }
}
