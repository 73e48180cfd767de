package org.mortensen.internal.solver.transition;

import org.mortensen.internal.support.linear.SparseSquare;

/**
 * Finds an {@link Element} from a step's sensitivity Psi = dz(end) / dz(start), which follows from
 * the Hamiltonian matrices at its stages. A workspace: not thread-safe.
 */
final class Sensitivity {
  /** The columns of Psi that go through the stages together, so that they stay in the cache. */
  private static final int PANEL = 40;

  /** From this size on no panel stays there, and wider ones repay packing the dense entries. */
  private static final int LARGE = 320;

  private static final int WIDE_PANEL = 128;

  private final SparseSquare pattern;
  private final int width;
  private final int size;
  private final Combiner combiner;
  private final int[][] offsets = new int[WIDE_PANEL + 1][];
  private final double[] panel;
  private final Scattering elements;
  private final double[] sensitivity;
  private double[] slopes = new double[0];

  Sensitivity(Dynamics dynamics) {

    pattern = dynamics.matrix;
    size = 2 * dynamics.n;
    combiner = new Combiner(dynamics.dense.kernels);
    width = size < LARGE ? Math.min(PANEL, size) : WIDE_PANEL;
    panel = new double[size * width];
    elements = new Scattering(dynamics);
    sensitivity = new double[size * size];
  }

  /** Returns the element of a step of length h, given the Hamiltonian matrix at each stage. */
  Element element(Tableau tableau, double[][] matrices, double h) {
    if (slopes.length < panel.length * tableau.stages) {
      slopes = new double[panel.length * tableau.stages];
    }
    for (int first = 0; first < size; first += width) {
      int columns = Math.min(width, size - first);
      propagate(tableau, matrices, h, first, columns);
      for (int i = 0; i < size; i++) {
        System.arraycopy(panel, i * columns, sensitivity, i * size + first, columns);
      }
    }
    return elements.of(sensitivity, true);
  }

  /** Multiplies a matrix of a few columns by Psi, in place. */
  static void carry(
      Dynamics dynamics, Tableau tableau, double[][] matrices, double h, double[] moves) {
    Combiner combiner = new Combiner(dynamics.dense.kernels);
    int columns = moves.length / (2 * dynamics.n);
    int[] offsets = dynamics.matrix.offsets(columns);
    double[] start = moves.clone();
    double[] slopes = new double[tableau.stages * moves.length];
    for (int s = 0; s < tableau.stages; s++) {
      dynamics.matrix.multiply(matrices[s], offsets, moves, columns, slopes, s * moves.length);
      combiner.combine(tableau.forward[s + 1], h, slopes, moves.length, moves);
      dynamics.dense.kernels.axpy(moves.length, 1, start, 0, moves, 0);
    }
  }

  private void propagate(Tableau tableau, double[][] matrices, double h, int first, int columns) {
    if (offsets[columns] == null) {
      offsets[columns] = pattern.offsets(columns);
    }
    pattern.columns(matrices[0], first, columns, slopes, 0);
    for (int s = 1; s <= tableau.stages; s++) {
      combiner.combine(tableau.forward[s], h, slopes, size * columns, panel);
      for (int j = 0; j < columns; j++) {
        panel[(first + j) * columns + j] += 1;
      }
      if (s < tableau.stages) {
        pattern.multiply(matrices[s], offsets[columns], panel, columns, slopes, s * size * columns);
      }
    }
  }
}
