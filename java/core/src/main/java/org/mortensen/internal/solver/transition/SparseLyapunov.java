package org.mortensen.internal.solver.transition;

import static org.mortensen.internal.simd.DenseKernels.LANES;

import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.solver.transition.LyapunovProgram.Part;

/** Runs a {@link LyapunovProgram}, with a step in each vector lane. Not thread-safe. */
final class SparseLyapunov {
  private final LyapunovProgram program;
  private final DenseKernels kernels;
  private final int n;
  private final double[] memory;

  SparseLyapunov(Dynamics dynamics, LyapunovProgram program) {
    this.program = program;
    kernels = dynamics.dense.kernels;
    n = dynamics.n;
    memory = program.memory().clone();
  }

  /** Puts a step of length h in a lane, given the Hamiltonian matrix at each stage. */
  void load(int lane, int stages, double[][] matrices, double h) {
    int[] entries = program.entries();
    for (int s = 0; s < stages; s++) {
      double[] matrix = matrices[s];
      int first = program.firstInput() + s * entries.length * LANES + lane;
      for (int k = 0; k < entries.length; k++) {
        memory[first + k * LANES] = h * matrix[entries[k]];
      }
    }
  }

  /** Returns the elements of the first lanes. */
  Element[] elements(int count, boolean informed) {
    double[][] flows = run(program.flow(), count);
    double[][] gramians = run(program.gramian(), count);
    double[][] information = informed ? run(program.information(), count) : new double[count][];
    Element[] elements = new Element[count];
    for (int lane = 0; lane < count; lane++) {
      elements[lane] = new Element(n, flows[lane], gramians[lane], information[lane], null);
    }
    return elements;
  }

  private double[][] run(Part part, int count) {
    kernels.sumProducts(part.code(), memory);
    int[] places = part.places();
    int[] slots = part.slots();
    double[][] matrices = new double[count][];
    for (int lane = 0; lane < count; lane++) {
      double[] matrix = new double[n * n];
      for (int k = 0; k < places.length; k++) {
        matrix[places[k]] = part.factor() * memory[slots[k] + lane];
      }
      matrices[lane] = matrix;
    }
    return matrices;
  }
}
