package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.linear.SparseSquare;

/**
 * Finds an {@link Element} whose Gramian and information hardly act on each other. With A, N and K
 * the top left, top right and bottom left of the {@link Hamiltonian} matrix,
 *
 * <pre>  Phi' = A Phi,    G' = A G + G A' + N,    -W' = A' W + W A + K.</pre>
 *
 * G runs forward by the scheme, and the others backward by its adjoint. That takes a quarter of the
 * work of a {@link Sensitivity}, and leaves out terms of relative size G W. A workspace: not
 * thread-safe.
 */
final class Lyapunov {
  /** A or its transpose, with the entry of the Hamiltonian matrix behind each of its own, or -1. */
  private record Drift(SparseSquare pattern, int[] sources, int[] offsets, double[] values) {
    void gather(double[] matrix, double factor) {
      for (int e = 0; e < sources.length; e++) {
        values[e] = sources[e] < 0 ? 0 : factor * matrix[sources[e]];
      }
    }
  }

  /** The entries of N or of K, and their places in a dense matrix. */
  private record Source(int[] entries, int[] places) {
    void add(double[] matrix, double factor, double[] into, int at) {
      for (int k = 0; k < entries.length; k++) {
        into[at + places[k]] += factor * matrix[entries[k]];
      }
    }
  }

  private final Dynamics dynamics;
  private final Map<Tableau, Optional<SparseLyapunov>> programs = new HashMap<>();
  private final Dense dense;
  private final int n;
  private final SparseSquare whole;
  private final Drift drift;
  private final Drift transposed;
  private final Source diffusion;
  private final Source curvature;
  private final Combiner combiner;
  private final double[] point;
  private double[] slopes = new double[0];

  Lyapunov(Dynamics dynamics) {
    this.dynamics = dynamics;
    dense = dynamics.dense;
    n = dynamics.n;
    whole = dynamics.matrix;

    drift = drift(dynamics.quarter(0, 0), false);
    transposed = drift(dynamics.quarter(0, 0), true);
    diffusion = source(dynamics.quarter(0, 1));
    curvature = source(dynamics.quarter(1, 0));
    combiner = new Combiner(dense.kernels);
    point = new double[n * n];
  }

  private Drift drift(int[] entries, boolean transpose) {
    int[] rows = Arrays.stream(entries).map(transpose ? whole::column : whole::row).toArray();
    int[] columns = Arrays.stream(entries).map(transpose ? whole::row : whole::column).toArray();
    BitSet[] bits = IntStream.range(0, n).mapToObj(i -> new BitSet()).toArray(BitSet[]::new);
    for (int k = 0; k < entries.length; k++) {
      bits[rows[k]].set(columns[k]);
    }
    SparseSquare pattern = new SparseSquare(bits, 1, dense.kernels);
    int[] sources = new int[pattern.entries()];
    Arrays.fill(sources, -1);
    for (int k = 0; k < entries.length; k++) {
      sources[pattern.entry(rows[k], columns[k])] = entries[k];
    }
    return new Drift(pattern, sources, pattern.offsets(n), new double[sources.length]);
  }

  private Source source(int[] entries) {
    return new Source(
        entries,
        Arrays.stream(entries).map(e -> whole.row(e) % n * n + whole.column(e) % n).toArray());
  }

  /**
   * Writes the elements of some lanes' steps.
   *
   * @param matrices [lane][stage]: the Hamiltonian matrices
   * @param informed whether K may be other than 0
   */
  void elements(
      Tableau tableau,
      double[][][] matrices,
      double[] lengths,
      int[] lanes,
      boolean informed,
      Element[] into) {
    SparseLyapunov sparse =
        programs
            .computeIfAbsent(
                tableau,
                scheme ->
                    dynamics
                        .lyapunovProgram(scheme)
                        .map(program -> new SparseLyapunov(dynamics, program)))
            .orElse(null);
    if (sparse == null) {
      for (int lane : lanes) {
        into[lane] = element(tableau, matrices[lane], lengths[lane], informed);
      }
      return;
    }
    for (int first = 0; first < lanes.length; first += DenseKernels.LANES) {
      int count = Math.min(DenseKernels.LANES, lanes.length - first);
      for (int k = 0; k < count; k++) {
        sparse.load(k, tableau.stages, matrices[lanes[first + k]], lengths[lanes[first + k]]);
      }
      Element[] found = sparse.elements(count, informed);
      for (int k = 0; k < count; k++) {
        into[lanes[first + k]] = found[k];
      }
    }
  }

  /** Returns one step's element, by dense matrices. */
  Element element(Tableau tableau, double[][] matrices, double h, boolean informed) {
    if (slopes.length < n * n * tableau.stages) {
      slopes = new double[n * n * tableau.stages];
    }
    return new Element(
        n,
        flow(tableau, matrices, h),
        gramian(tableau, matrices, h),
        informed ? information(tableau, matrices, h) : null,
        null);
  }

  /** A slope holds 2 A G for A G + G A', so each sum of them is made symmetric. */
  private double[] gramian(Tableau tableau, double[][] matrices, double h) {
    for (int s = 0; s < tableau.stages; s++) {
      symmetricSlope(tableau.forward[s], h, drift, matrices[s], s);
      diffusion.add(matrices[s], 1, slopes, s * n * n);
    }
    return symmetricSum(tableau.forward[tableau.stages], h, new double[n * n]);
  }

  private double[] information(Tableau tableau, double[][] matrices, double h) {
    for (int s = tableau.stages - 1; s >= 0; s--) {
      symmetricSlope(tableau.backward[s], h, transposed, matrices[s], s);
      curvature.add(matrices[s], h * tableau.weights[tableau.stages][s], slopes, s * n * n);
    }
    return symmetricSum(tableau.backward[tableau.stages], 1, new double[n * n]);
  }

  private void symmetricSlope(Tableau.Sum sum, double h, Drift by, double[] matrix, int stage) {
    if (sum.stages().length == 0) {
      Arrays.fill(slopes, stage * n * n, (stage + 1) * n * n, 0);
    } else {
      symmetricSum(sum, h, point);
      multiply(by, matrix, 2, stage);
    }
  }

  private double[] symmetricSum(Tableau.Sum sum, double h, double[] into) {
    combiner.combine(sum, h, slopes, n * n, into);
    dense.symmetrise(into);
    return into;
  }

  private double[] flow(Tableau tableau, double[][] matrices, double h) {
    for (int s = tableau.stages - 1; s >= 0; s--) {
      double weight = h * tableau.weights[tableau.stages][s];
      if (tableau.backward[s].stages().length == 0) {
        transposed.gather(matrices[s], weight);
        transposed.pattern.columns(transposed.values, 0, n, slopes, s * n * n);
      } else {
        combiner.combine(tableau.backward[s], h, slopes, n * n, point);
        addToDiagonal(weight, point);
        multiply(transposed, matrices[s], 1, s);
      }
    }
    double[] flow = new double[n * n];
    combiner.combine(tableau.backward[tableau.stages], 1, slopes, n * n, flow);
    addToDiagonal(1, flow);
    return flow;
  }

  private void multiply(Drift by, double[] matrix, double factor, int stage) {
    by.gather(matrix, factor);
    by.pattern.multiply(by.values, by.offsets, point, n, slopes, stage * n * n);
  }

  private void addToDiagonal(double value, double[] matrix) {
    for (int at = 0; at < n * n; at += n + 1) {
      matrix[at] += value;
    }
  }

  /**
   * Returns the relative error that this method leaves in an element: half of G W, on a probe that
   * moves each state by its std.
   */
  double error(Element element, double[] std) {
    double[] information = element.information();
    if (information == null) {
      return 0;
    }
    double[] units = new double[n];
    double[] probe = new double[n];
    for (int i = 0; i < n; i++) {
      units[i] = Math.sqrt(std[i] * std[i] + Math.abs(element.diffusion()[i]));
      probe[i] = Integer.bitCount(i) % 2 == 0 ? units[i] : -units[i]; // Thue-Morse has no period.
    }
    double[] force = new double[n];
    double[] moved = new double[n];
    dense.addProduct(1, information, probe, force);
    dense.addProduct(0.5, element.gramian(), force, moved);
    double error = 0;
    for (int i = 0; i < n; i++) {
      error = Math.max(error, moved[i] == 0 ? 0 : Math.abs(moved[i]) / units[i]);
    }
    return error;
  }
}
