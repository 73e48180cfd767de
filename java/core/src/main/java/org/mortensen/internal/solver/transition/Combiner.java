package org.mortensen.internal.solver.transition;

import org.mortensen.internal.simd.DenseKernels;

/** Forms a scheme's sums of slopes that follow each other in one array. Not thread-safe. */
final class Combiner {
  private final DenseKernels kernels;
  private double[] factors = new double[0];
  private int[] starts = new int[0];

  Combiner(DenseKernels kernels) {
    this.kernels = kernels;
  }

  /** Writes h times a sum of slopes, each of a size. */
  void combine(Tableau.Sum sum, double h, double[] slopes, int size, double[] into) {
    int[] stages = sum.stages();
    if (starts.length < stages.length) {
      factors = new double[stages.length];
      starts = new int[stages.length];
    }
    for (int k = 0; k < stages.length; k++) {
      factors[k] = h * sum.weights()[k];
      starts[k] = stages[k] * size;
    }
    kernels.combine(size, factors, starts, 0, stages.length, slopes, into, 0);
  }
}
