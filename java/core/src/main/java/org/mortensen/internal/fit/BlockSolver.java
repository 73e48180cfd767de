package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.fit.Partition.Coupling;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.support.execution.Execution;

/** Finds the least-squares solution of least norm, block by block and then through the coupling. */
record BlockSolver(LeastSquares leastSquares, Execution execution) {
  /** A pivot below this share of the largest column is rounding error. */
  private static final double RANK_TOLERANCE = 1e-12;

  /**
   * A direction that a block sees this much more weakly than the coupling rows do is left to them,
   * which keeps the condition of their Gram matrix within what refinement mends.
   */
  private static final double WEAK_BLOCK = 1e-6;

  /** The error of a block's null space reaches the coupling rows magnified by its condition. */
  private static final double COUPLING_TOLERANCE = 1e-10;

  /** The entries that one call of the back end holds, unless a single block has more. */
  private static final long BATCH_ENTRIES = 1 << 22;

  /** X, with a row for each column of A, and the numerical rank of A. */
  record Solution(Matrix x, int rank) {}

  Solution solve(SparseRows a, RightSides b) {
    return solve(a, b, Partition.cheapest(a));
  }

  Solution solve(SparseRows a, RightSides b, Partition partition) {
    double threshold = RANK_TOLERANCE * a.scale();
    Coupling[] couplings = partition.couplings();
    List<ReducedBlock> blocks = reduce(partition, b, couplings, threshold);
    int rank = blocks.stream().mapToInt(ReducedBlock::rank).sum();
    Coupling free = couplings[partition.blocks()];
    int[] rows = partition.couplingRows();
    Matrix z = new Matrix(free.transposed().rows, b.count());
    if (rows.length > 0) {
      for (Coupling coupling : couplings) {
        threshold = Math.max(threshold, COUPLING_TOLERANCE * coupling.transposed().largest());
      }
      CouplingUpdate update = new CouplingUpdate(blocks, free, rows.length, threshold);
      execution.checkCancelled();
      z = update.apply(b.gather(rows));
      rank += update.rank();
    }
    Matrix x = new Matrix(a.columns(), b.count());
    int from = 0;
    for (int i = 0; i < blocks.size(); i++) {
      int to = from + blocks.get(i).undetermined().transposed().rows;
      a.scatter(partition.terms(i), blocks.get(i).solution(z.rowRange(from, to)), x);
      from = to;
    }
    a.scatter(partition.terms(blocks.size()), z.rowRange(from, z.rows), x);
    return new Solution(x, rank);
  }

  private List<ReducedBlock> reduce(
      Partition partition, RightSides b, Coupling[] couplings, double threshold) {
    List<ReducedBlock> reduced = new ArrayList<>();
    while (reduced.size() < partition.blocks()) {
      List<Block> batch = batchFrom(reduced.size(), partition, b);
      List<double[]> triangles = leastSquares.triangularise(batch);
      execution.checkCancelled();
      for (int i = 0; i < batch.size(); i++) {
        int columns = batch.get(i).columns();
        Matrix triangle = new Matrix(columns + b.count(), columns, triangles.get(i)).transposed();
        Coupling coupling = couplings[reduced.size()];
        double weak = WEAK_BLOCK * coupling.transposed().largest();
        reduced.add(new ReducedBlock(triangle, coupling, Math.max(threshold, weak)));
      }
    }
    return reduced;
  }

  private static List<Block> batchFrom(int first, Partition partition, RightSides b) {
    List<Block> batch = new ArrayList<>();
    long entries = 0;
    for (int i = first; i < partition.blocks() && entries < BATCH_ENTRIES; i++) {
      Block block = partition.block(i, b);
      entries += block.space().length + block.right().length;
      batch.add(block);
    }
    return batch;
  }
}
