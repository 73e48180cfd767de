package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.linear.SparseSquare;

/**
 * Carries the Hessian H of V across an explicit step. With A, N and K the top left, top right and
 * bottom left of the {@link Hamiltonian} matrix,
 *
 * <pre>  H' = K - B' H - H B,    B = A + N H / 2.</pre>
 *
 * A stage takes one product with the dense rows of B, an eighth of a {@link Sensitivity}'s work if
 * they are half of all. But the equation is stiff where H is large, so its error must be checked. A
 * workspace: not thread-safe.
 */
final class RiccatiEquation {
  /** A row of A with more than this share of entries is multiplied as a dense one. */
  private static final double FULL = 0.25;

  private final Dense dense;
  private final int n;
  private final SparseSquare pattern;
  private final Combiner combiner;

  /** The dense rows of B, and for each state its place among them, or -1. */
  private final int[] rows;

  private final int[] places;

  /** The matrix's entries in K, in N, and in the dense and the sparse rows of A. */
  private final int[] curvature;

  private final int[] diffusion;
  private final int[] denseDrift;
  private final int[] sparseDrift;
  private final int[] curvaturePlaces;
  private final int[] driftPlaces;
  private final double[] loop;
  private final double[] gathered;
  private final double[] point;
  private double[] slopes = new double[0];

  RiccatiEquation(Dynamics dynamics) {
    dense = dynamics.dense;
    n = dynamics.n;
    pattern = dynamics.matrix;
    combiner = new Combiner(dense.kernels);
    int[] drift = dynamics.quarter(0, 0);
    diffusion = dynamics.quarter(0, 1);
    curvature = dynamics.quarter(1, 0);
    int[] counts = new int[n];
    Arrays.stream(drift).forEach(e -> counts[pattern.row(e)]++);
    Arrays.stream(diffusion).forEach(e -> counts[pattern.row(e)] = n);
    rows = IntStream.range(0, n).filter(i -> counts[i] > FULL * n).toArray();
    places = new int[n];
    Arrays.setAll(places, i -> Math.max(-1, Arrays.binarySearch(rows, i)));
    denseDrift = Arrays.stream(drift).filter(e -> places[pattern.row(e)] >= 0).toArray();
    sparseDrift = Arrays.stream(drift).filter(e -> places[pattern.row(e)] < 0).toArray();
    curvaturePlaces =
        Arrays.stream(curvature).map(e -> (pattern.row(e) - n) * n + pattern.column(e)).toArray();
    driftPlaces =
        Arrays.stream(denseDrift)
            .map(e -> places[pattern.row(e)] * n + pattern.column(e))
            .toArray();
    loop = new double[rows.length * n];
    gathered = new double[rows.length * n];
    point = new double[n * n];
  }

  /** Advances H in place over a step of length h, given the Hamiltonian matrix at each stage. */
  void advance(Tableau tableau, double[][] matrices, double h, double[] hessian) {
    if (slopes.length < n * n * tableau.stages) {
      slopes = new double[n * n * tableau.stages];
    }
    for (int s = 0; s < tableau.stages; s++) {
      slope(matrices[s], s == 0 ? hessian : sum(tableau.forward[s], h, hessian), s * n * n);
    }
    System.arraycopy(sum(tableau.forward[tableau.stages], h, hessian), 0, hessian, 0, n * n);
  }

  /** A slope holds 2 B' H for B' H + H B, so each sum of them is made symmetric. */
  private double[] sum(Tableau.Sum sum, double h, double[] start) {
    combiner.combine(sum, h, slopes, n * n, point);
    dense.kernels.axpy(n * n, 1, start, 0, point, 0);
    dense.symmetrise(point);
    return point;
  }

  private void slope(double[] matrix, double[] hessian, int at) {
    Arrays.fill(slopes, at, at + n * n, 0);
    for (int k = 0; k < curvature.length; k++) {
      slopes[at + curvaturePlaces[k]] = matrix[curvature[k]];
    }
    Arrays.fill(loop, 0);
    for (int k = 0; k < denseDrift.length; k++) {
      loop[driftPlaces[k]] = matrix[denseDrift[k]];
    }
    for (int e : diffusion) {
      int from = (pattern.column(e) - n) * n;
      dense.kernels.axpy(n, matrix[e] / 2, hessian, from, loop, places[pattern.row(e)] * n);
    }
    for (int k = 0; k < rows.length; k++) {
      System.arraycopy(hessian, rows[k] * n, gathered, k * n, n);
    }
    dense.kernels.multiplyAdd(n, n, rows.length, -2, loop, 0, 1, n, gathered, 0, n, slopes, at, n);
    for (int e : sparseDrift) {
      int to = at + pattern.column(e) * n;
      dense.kernels.axpy(n, -2 * matrix[e], hessian, pattern.row(e) * n, slopes, to);
    }
  }
}
