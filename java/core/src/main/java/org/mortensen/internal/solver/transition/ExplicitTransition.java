package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.Optional;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.linear.SparseSquare;

/**
 * Crosses steps of one explicit scheme, one in each lane. Their sensitivity Psi = dz(end) /
 * dz(start) follows from the same stages, and gives the {@link Element}:
 *
 * <pre>  Phi' = Psi22^-1,    G = Psi12 Phi',    W = Phi' Psi21.</pre>
 *
 * A workspace: not thread-safe.
 */
final class ExplicitTransition {
  /** The columns of Psi that go through the stages together, so that they stay in the cache. */
  private static final int PANEL = 40;

  private final Dynamics dynamics;
  private final Hamiltonian hamiltonian;
  private final Dense dense;
  private final DenseKernels kernels;
  private final SparseSquare pattern;
  private final int n;
  private final double[] start;
  private final double[] z;
  private final double[] costs;

  /** The length of each lane's step, and the same for each entry of z. */
  private final double[] lengths;

  private final double[] spans;
  private final int[][] offsets = new int[PANEL + 1][];
  private final double[] panel;
  private final double[] work;

  private double[] slopes = new double[0];
  private double[] factors = new double[0];
  private int[] starts = new int[0];

  /** [lane][stage]: the Hamiltonian matrices. */
  private final double[][][] matrices;

  private double[] sensitivity = new double[0];
  private double[] panelSlopes = new double[0];

  ExplicitTransition(Dynamics dynamics, Hamiltonian hamiltonian) {
    this.dynamics = dynamics;
    this.hamiltonian = hamiltonian;
    dense = dynamics.dense;
    kernels = dense.kernels;
    pattern = dynamics.matrix;
    n = dynamics.n;
    start = new double[2 * n * dynamics.lanes];
    z = new double[start.length];
    costs = new double[dynamics.lanes];
    lengths = new double[dynamics.lanes];
    spans = new double[start.length];
    panel = new double[2 * n * Math.min(PANEL, 2 * n)];
    work = new double[n * n];
    matrices = new double[dynamics.lanes][0][];
  }

  /** Writes the arcs of the first crossings, whose path schemes are all the same. */
  void cross(Crossing[] crossings, int count, ErrorScale scale, Arc[] into) {
    Tableau tableau = (Tableau) crossings[0].step().path();
    boolean free = !dynamics.continuous && allUndisturbed(crossings, count);
    integrate(tableau, crossings, count, free ? Order.VALUES : Order.JACOBIAN, false);
    int last = Math.max(0, tableau.stages - 1) * 2 * n * count;
    for (int lane = 0; lane < count; lane++) {
      double[] end = new double[n];
      double[] endCostate = free ? crossings[lane].startCostate() : new double[n];
      double all = costs[lane];
      double bend = 0;
      for (int i = 0, k = lane; i < n; i++, k += count) {
        end[i] = z[k];
        all += z[k] + z[k + n * count];
        if (!free) {
          endCostate[i] = z[k + n * count];
        } else if (last > 0) {
          double change = Math.abs(slopes[last + k] - slopes[k]) / scale.of(i, z[k]);
          bend = change > bend ? change : bend;
        }
      }
      double cost = Double.isFinite(all) ? costs[lane] : Double.NaN;
      into[lane] =
          new Arc(
              crossings[lane].startCostate(),
              end,
              endCostate,
              cost,
              bend * lengths[lane],
              null,
              true);
    }
  }

  /** Writes the elements of the first crossings, whose matrix schemes are all the same. */
  void linearise(Crossing[] crossings, int count, boolean curvature, Element[] into) {
    Tableau tableau = (Tableau) crossings[0].step().matrices();
    boolean curved =
        curvature
            && (dynamics.continuous
                || (dynamics.rates.hessianPattern().size() > 0
                    && !allUndisturbed(crossings, count)));
    integrate(tableau, crossings, count, curved ? Order.HESSIAN : Order.JACOBIAN, true);
    boolean coupled = tableau.stages > 0 && (curved || dynamics.continuous);
    for (int lane = 0; lane < count; lane++) {
      propagate(tableau, matrices[lane], crossings[lane].step().length(), coupled ? 2 * n : n);
      into[lane] = element(coupled);
    }
  }

  /** Names the first expression that is not finite on the way across an explicit step. */
  Optional<String> explain(Crossing crossing) {
    Step step = crossing.step();
    Tableau tableau = (Tableau) step.path();
    integrate(tableau, new Crossing[] {crossing}, 1, Order.JACOBIAN, false);
    double[] inputs = new double[dynamics.model.inputs()];
    Optional<String> cause = Optional.empty();
    for (int s = 0; s < tableau.stages && cause.isEmpty(); s++) {
      advance(tableau, s, 2 * n);
      double[] state = Arrays.copyOf(z, n);
      double time = step.time(tableau.nodes[s]);
      step.interval().forcing().inputs(time, inputs);
      Model used = dynamics.continuous ? dynamics.model : dynamics.rates;
      cause = used.explainNonFinite(time, state, inputs, Order.HESSIAN);
    }
    return cause;
  }

  private static boolean allUndisturbed(Crossing[] crossings, int count) {
    for (int lane = 0; lane < count; lane++) {
      if (!crossings[lane].isUndisturbed()) {
        return false;
      }
    }
    return true;
  }

  /** Leaves the ends in z. */
  private void integrate(
      Tableau tableau, Crossing[] crossings, int count, Order order, boolean keepMatrices) {
    reserve(tableau.stages);
    for (int lane = 0; lane < count; lane++) {
      double[] state = crossings[lane].state();
      double[] costate = crossings[lane].startCostate();
      costs[lane] = 0;
      lengths[lane] = crossings[lane].step().length();
      for (int i = 0, k = lane; i < n; i++, k += count) {
        start[k] = state[i];
        start[k + n * count] = costate[i];
        spans[k] = lengths[lane];
        spans[k + n * count] = lengths[lane];
      }
    }
    for (int s = 0; s < tableau.stages; s++) {
      advance(tableau, s, 2 * n * count);
      for (int lane = 0; lane < count; lane++) {
        hamiltonian.locate(lane, crossings[lane].step(), tableau.nodes[s]);
      }
      hamiltonian.evaluate(order, count, z, slopes, s * 2 * n * count);
      double weight = tableau.weights[tableau.stages][s];
      for (int lane = 0; lane < count; lane++) {
        costs[lane] += lengths[lane] * weight * hamiltonian.costRates[lane];
        if (keepMatrices) {
          hamiltonian.matrix(lane, matrix(lane, s));
        }
      }
    }
    advance(tableau, tableau.stages, 2 * n * count);
  }

  /** Sets z to a stage's point, or to the end. */
  private void advance(Tableau tableau, int stage, int size) {
    combine(tableau, stage, 1, slopes, size, z);
    for (int i = 0; i < size; i++) {
      z[i] = start[i] + spans[i] * z[i];
    }
  }

  private void reserve(int stages) {
    if (factors.length < stages) {
      factors = new double[stages];
      starts = new int[stages];
      slopes = new double[stages * z.length];
    }
  }

  private double[] matrix(int lane, int stage) {
    if (matrices[lane].length <= stage) {
      matrices[lane] = Arrays.copyOf(matrices[lane], stage + 1);
      matrices[lane][stage] = new double[pattern.entries()];
    }
    return matrices[lane][stage];
  }

  /** Writes h times the sum of the slopes that leads to a stage, or to the end. */
  private void combine(
      Tableau tableau, int stage, double h, double[] all, int size, double[] into) {
    int[] sources = tableau.sources[stage];
    for (int k = 0; k < sources.length; k++) {
      factors[k] = h * tableau.nonzeros[stage][k];
      starts[k] = sources[k] * size;
    }
    kernels.combine(size, factors, starts, 0, sources.length, all, into, 0);
  }

  /** Finds the last columns of Psi, those of the costate or all, a panel at a time. */
  private void propagate(Tableau tableau, double[][] stageMatrices, double h, int width) {
    if (sensitivity.length < 2 * n * width) {
      sensitivity = new double[2 * n * width];
    }
    if (panelSlopes.length < panel.length * tableau.stages) {
      panelSlopes = new double[panel.length * tableau.stages];
    }
    for (int first = 0; first < width; first += PANEL) {
      int columns = Math.min(PANEL, width - first);
      propagatePanel(tableau, stageMatrices, h, 2 * n - width + first, columns);
      for (int i = 0; i < 2 * n; i++) {
        System.arraycopy(panel, i * columns, sensitivity, i * width + first, columns);
      }
    }
  }

  private void propagatePanel(
      Tableau tableau, double[][] stageMatrices, double h, int first, int columns) {
    int size = 2 * n * columns;
    if (offsets[columns] == null) {
      offsets[columns] = pattern.offsets(columns);
    }
    for (int s = 0; s <= tableau.stages; s++) {
      if (s == 0 && tableau.stages > 0) {
        pattern.columns(stageMatrices[0], first, columns, panelSlopes);
        continue;
      }
      combine(tableau, s, h, panelSlopes, size, panel);
      for (int j = 0; j < columns; j++) {
        panel[(first + j) * columns + j] += 1;
      }
      if (s < tableau.stages) {
        pattern.multiply(stageMatrices[s], offsets[columns], panel, columns, panelSlopes, s * size);
      }
    }
  }

  private Element element(boolean coupled) {
    int width = coupled ? 2 * n : n;
    int right = width - n;
    double[] flow = new double[n * n];
    for (int i = 0; i < n; i++) {
      System.arraycopy(sensitivity, (n + i) * width + right, flow, i * n, n);
    }
    dense.invert(flow, work);
    double[] gramian = new double[n * n];
    kernels.multiplyAdd(n, n, n, 1, sensitivity, right, width, 1, flow, 0, n, gramian, 0, n);
    dense.symmetrise(gramian);
    double[] information = null;
    if (coupled) {
      information = new double[n * n];
      kernels.multiplyAdd(
          n, n, n, 1, flow, 0, n, 1, sensitivity, n * width, width, information, 0, n);
      dense.symmetrise(information);
    }
    return new Element(n, flow, gramian, information, null);
  }
}
