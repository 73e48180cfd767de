package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mortensen.internal.solver.transition.HamiltonianMatrices.Layout;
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

  /** Entries that follow each other in the layout, with their rows and columns in a quarter. */
  private record Part(int first, int[] rows, int[] columns) {}

  /** It holds only N, A and K's upper triangle, which are under half of a dense model's matrix. */
  final Layout layout;

  private final Dense dense;
  private final int n;
  private final Combiner combiner;

  /** The dense rows of B, and for each state its place among them, or -1. */
  private final int[] rows;

  private final int[] places;

  private final Part curvature;
  private final Part diffusion;
  private final Part denseDrift;
  private final Part sparseDrift;

  private final double[] loop;
  private final double[] gathered;
  private final double[] point;
  private double[] slopes = new double[0];

  RiccatiEquation(Dynamics dynamics) {
    dense = dynamics.dense;
    n = dynamics.n;
    combiner = new Combiner(dense.kernels);
    SparseSquare pattern = dynamics.matrix;
    int[] drift = dynamics.quarter(0, 0);
    int[] pushes = dynamics.quarter(0, 1);
    int[] counts = new int[n];
    Arrays.stream(drift).forEach(e -> counts[pattern.row(e)]++);
    Arrays.stream(pushes).forEach(e -> counts[pattern.row(e)] = n);
    rows = IntStream.range(0, n).filter(i -> counts[i] > FULL * n).toArray();
    places = new int[n];
    Arrays.setAll(places, i -> Math.max(-1, Arrays.binarySearch(rows, i)));

    // The entries that are not read all go to index 0.
    int[] moved = new int[pattern.entries()];
    IntStream upper =
        Arrays.stream(dynamics.quarter(1, 0)).filter(e -> pattern.row(e) - n <= pattern.column(e));
    curvature = lay(upper, 1, pattern, moved);
    diffusion = lay(Arrays.stream(pushes), end(curvature), pattern, moved);
    IntStream full = Arrays.stream(drift).filter(e -> places[pattern.row(e)] >= 0);
    denseDrift = lay(full, end(diffusion), pattern, moved);
    IntStream rest = Arrays.stream(drift).filter(e -> places[pattern.row(e)] < 0);
    sparseDrift = lay(rest, end(denseDrift), pattern, moved);
    layout =
        new Layout(Arrays.stream(dynamics.targets).map(e -> moved[e]).toArray(), end(sparseDrift));

    loop = new double[rows.length * n];
    gathered = new double[rows.length * n];
    point = new double[n * n];
  }

  /** Gives some entries of the pattern the indices from a first one on. */
  private Part lay(IntStream chosen, int first, SparseSquare pattern, int[] moved) {
    int[] entries = chosen.toArray();
    Part part = new Part(first, new int[entries.length], new int[entries.length]);
    for (int k = 0; k < entries.length; k++) {
      moved[entries[k]] = first + k;
      part.rows[k] = pattern.row(entries[k]) % n;
      part.columns[k] = pattern.column(entries[k]) % n;
    }
    return part;
  }

  private static int end(Part part) {
    return part.first + part.rows.length;
  }

  /** Advances H in place over a step of length h, given each stage's matrix in the layout. */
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
    for (int k = 0; k < curvature.rows.length; k++) {
      int i = curvature.rows[k];
      int j = curvature.columns[k];
      slopes[at + i * n + j] = (i == j ? 1 : 2) * matrix[curvature.first + k];
    }
    Arrays.fill(loop, 0);
    for (int k = 0; k < denseDrift.rows.length; k++) {
      loop[places[denseDrift.rows[k]] * n + denseDrift.columns[k]] = matrix[denseDrift.first + k];
    }
    for (int k = 0; k < diffusion.rows.length; k++) {
      double half = matrix[diffusion.first + k] / 2;
      dense.kernels.axpy(
          n, half, hessian, diffusion.columns[k] * n, loop, places[diffusion.rows[k]] * n);
    }
    for (int k = 0; k < rows.length; k++) {
      System.arraycopy(hessian, rows[k] * n, gathered, k * n, n);
    }
    dense.kernels.multiplyAdd(n, n, rows.length, -2, loop, 0, 1, n, gathered, 0, n, slopes, at, n);
    for (int k = 0; k < sparseDrift.rows.length; k++) {
      double twice = -2 * matrix[sparseDrift.first + k];
      dense.kernels.axpy(
          n, twice, hessian, sparseDrift.rows[k] * n, slopes, at + sparseDrift.columns[k] * n);
    }
  }
}
