package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.solver.transition.Element.StageFactors;
import org.mortensen.internal.support.linear.BlockLu;
import org.mortensen.internal.support.linear.Elimination;
import org.mortensen.internal.support.linear.SparseSquare;

/**
 * Crosses a stiff step: the state forward by Radau IIA, and the costate backward by its adjoint.
 * With D and D* the two schemes' slope matrices, the stages solve
 *
 * <pre>  D (X - x(start)) = h x'(X, L),      D* (L - lambda(end)) = -h lambda'(X, L).</pre>
 *
 * All stages of one state form a block, so the Jacobian of these equations has the sparsity of the
 * model's. Its factors are kept with the element, and serve until they converge slowly. A
 * workspace: not thread-safe.
 */
final class ImplicitTransition {
  private static final int MOST_ITERATIONS = 16;

  /** Factors that shrink a correction by less than this are renewed, as in Hairer's RADAU5. */
  private static final double SLOW = 0.1;

  /** The right sides that are solved together, so that they stay in the cache. */
  private static final int PANEL = 32;

  private final Dynamics dynamics;
  private final Work work;
  private final Elimination elimination;
  private final int n;
  private double[][] matrices = new double[0][];

  /** For each entry of the Hamiltonian matrix, its block; -1 if it is always 0. */
  private final int[] blocks;

  private Hamiltonian hamiltonian;
  private double[] slopes = new double[0];
  private double[] correction = new double[0];
  private double[] panel = new double[0];

  ImplicitTransition(Dynamics dynamics, Work work) {
    this.work = work;
    this.dynamics = dynamics;
    n = dynamics.n;
    elimination = dynamics.elimination();
    hamiltonian = new Hamiltonian(dynamics, 1);
    SparseSquare pattern = dynamics.matrix;

    blocks = new int[pattern.entries()];
    Arrays.fill(blocks, -1);
    for (int e : dynamics.targets) {
      blocks[e] = elimination.entry(pattern.row(e) % n, pattern.column(e) % n);
    }
  }

  /** Solves the stage equations by Newton's method. */
  Arc cross(Crossing crossing, ErrorScale scale) {
    Radau scheme = (Radau) crossing.step().path();
    double[] z = guess(scheme, crossing);
    BlockLu lu = keptFactors(crossing);
    double before = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      boolean fresh = lu == null;
      evaluate(
          scheme,
          crossing,
          z,
          fresh && !dynamics.isFree(crossing) ? Order.HESSIAN : Order.JACOBIAN);
      double cost = residual(scheme, crossing, z);
      if (lu == null) {
        lu = factor(scheme, crossing.step().length());
      }
      lu.solve(correction, 1);
      work.addSolve(scheme, elimination.entries(), 1);
      double size = correctionSize(scheme, z, scale);
      if (!fresh && !(size < before)) {
        lu = null;
        if (size <= 100 * scale.resolution()) {
          return arc(scheme, crossing, z, cost);
        }
        continue;
      }
      if (!Double.isFinite(size + cost)) {
        break;
      }
      correct(scheme, z);
      if (size <= scale.resolution()) {
        return arc(scheme, crossing, z, cost);
      }
      lu = size > SLOW * before ? null : lu;
      before = size;
    }
    return arc(scheme, crossing, guess(scheme, crossing), Double.NaN);
  }

  /** Linearises about the crossing's stages, which must solve the stage equations. */
  Element linearise(Crossing crossing, boolean curvature) {
    Radau scheme = (Radau) crossing.step().path();
    boolean curved = curvature && !dynamics.isFree(crossing);
    evaluate(scheme, crossing, guess(scheme, crossing), curved ? Order.HESSIAN : Order.JACOBIAN);
    BlockLu lu = factor(scheme, crossing.step().length());
    boolean coupled = dynamics.continuous || (curved && dynamics.rates.hessianPattern().size() > 0);
    double[] flow = new double[n * n];
    double[] gramian = new double[n * n];
    double[] information = coupled ? new double[n * n] : null;
    int s = scheme.stages;
    for (int first = 0; first < n; first += PANEL) {
      int width = Math.min(PANEL, n - first);
      int stride = solvePanel(scheme, lu, first, width, false);
      for (int i = 0; i < n; i++) {
        System.arraycopy(panel, (2 * s * i + s - 1) * stride, gramian, i * n + first, width);
      }
      addStartCostate(scheme, first, width, stride, 1, flow);
      if (information != null) {
        solvePanel(scheme, lu, first, width, true);
        addStartCostate(scheme, first, width, stride, -1, information);
      }
    }
    dynamics.dense.symmetrise(gramian);
    if (information != null) {
      dynamics.dense.symmetrise(information);
    }
    return new Element(n, flow, gramian, information, new StageFactors(scheme, lu));
  }

  /**
   * Finds the stages' slopes in some of the start's states or the end's costates.
   *
   * @return the panel's width, which is padded to whole vectors
   */
  private int solvePanel(Radau scheme, BlockLu lu, int first, int width, boolean states) {
    int s = scheme.stages;
    int vector = dynamics.dense.kernels.width();
    int stride = (width + vector - 1) / vector * vector;
    if (panel.length < 2 * s * n * stride) {
      panel = new double[2 * s * n * stride];
    }
    Arrays.fill(panel, 0, 2 * s * n * stride, 0);
    for (int j = 0; j < width; j++) {
      int block = 2 * s * (first + j);
      for (int k = 0; states && k < s; k++) {
        panel[(block + k) * stride + j] = scheme.startSlope[k];
      }
      panel[(block + 2 * s - 1) * stride + j] = states ? 0 : 1 / scheme.weights[s - 1];
    }
    lu.solve(panel, stride);
    work.addSolve(scheme, elimination.entries(), stride);
    return stride;
  }

  private void addStartCostate(
      Radau scheme, int first, int width, int stride, double sign, double[] into) {
    int s = scheme.stages;
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < s; k++) {
        double weight = sign * scheme.weights[k] * scheme.startSlope[k];
        dynamics.dense.kernels.axpy(
            width, weight, panel, (2 * s * i + s + k) * stride, into, i * n + first);
      }
    }
  }

  private static @Nullable BlockLu keptFactors(Crossing crossing) {
    Element element = crossing.element();
    StageFactors kept = element == null ? null : element.stageFactors();
    return kept != null && kept.scheme().equals(crossing.step().path()) ? kept.lu() : null;
  }

  private double[] guess(Radau scheme, Crossing crossing) {
    double[] known = crossing.stages();
    double[] z = new double[2 * n * scheme.stages];
    if (known != null && known.length == z.length) {
      return known.clone();
    }
    int s = scheme.stages;
    for (int k = 0; known != null && k < s; k++) {
      Radau.of(known, n).interpolate(known, scheme.nodes[k], z, k, s);
    }
    for (int i = 0; known == null && i < n; i++) {
      Arrays.fill(z, i * s, (i + 1) * s, crossing.state()[i]);
      Arrays.fill(z, (n + i) * s, (n + i + 1) * s, crossing.endCostate()[i]);
    }
    return z;
  }

  private void evaluate(Radau scheme, Crossing crossing, double[] z, Order order) {
    if (slopes.length < z.length) {
      slopes = new double[z.length];
      correction = new double[z.length];
      hamiltonian = new Hamiltonian(dynamics, scheme.stages);
    }
    for (int k = 0; k < scheme.stages; k++) {
      hamiltonian.locate(k, crossing.step(), scheme, crossing.state(), scheme.nodes[k]);
    }
    hamiltonian.evaluate(order, scheme.stages, z, slopes, 0);
  }

  /** Writes minus the residuals into the correction, and returns the step's cost. */
  private double residual(Radau scheme, Crossing crossing, double[] z) {
    int s = scheme.stages;
    double h = crossing.step().length();
    double cost = 0;
    for (int k = 0; k < s; k++) {
      cost += h * scheme.weights[k] * hamiltonian.costRates[k];
      double[] forward = scheme.slope[k];
      double[] backward = scheme.adjointSlope[k];
      for (int i = 0; i < n; i++) {
        double state = h * slopes[i * s + k];
        double costate = -h * slopes[(n + i) * s + k];
        for (int j = 0; j < s; j++) {
          state -= forward[j] * (z[i * s + j] - crossing.state()[i]);
          costate -= backward[j] * (z[(n + i) * s + j] - crossing.endCostate()[i]);
        }
        correction[2 * s * i + k] = state;
        correction[2 * s * i + s + k] = costate;
      }
    }
    return cost;
  }

  private BlockLu factor(Radau scheme, double h) {
    int s = scheme.stages;
    BlockLu lu = new BlockLu(elimination, 2 * s, dynamics.dense.kernels);
    SparseSquare pattern = dynamics.matrix;
    matrices = matrices.length == s ? matrices : new double[s][pattern.entries()];
    hamiltonian.matrices(matrices);
    for (int k = 0; k < s; k++) {
      for (int i = 0; i < n; i++) {
        int diagonal = elimination.entry(i, i);
        for (int j = 0; j < s; j++) {
          lu.add(diagonal, k, j, scheme.slope[k][j]);
          lu.add(diagonal, s + k, s + j, scheme.adjointSlope[k][j]);
        }
      }
      double[] matrix = matrices[k];
      for (int e = 0; e < matrix.length; e++) {
        if (blocks[e] >= 0) {
          boolean top = pattern.row(e) < n;
          int column = pattern.column(e) < n ? k : s + k;
          lu.add(blocks[e], top ? k : s + k, column, (top ? -h : h) * matrix[e]);
        }
      }
    }
    lu.factor();
    work.addElimination(scheme, elimination.entries());
    return lu;
  }

  private double correctionSize(Radau scheme, double[] z, ErrorScale scale) {
    int s = scheme.stages;
    double size = 0;
    for (int i = 0; i < n; i++) {
      double value = 0;
      double state = 0;
      double costate = 0;
      double rounding = 0;
      for (int k = 0; k < s; k++) {
        value += Math.abs(z[i * s + k] + correction[2 * s * i + k]) / s;
        rounding += 1e-14 * Math.abs(z[(n + i) * s + k]);
        state += Math.abs(correction[2 * s * i + k]) / s;
        costate += Math.abs(correction[2 * s * i + s + k]) / s;
      }
      size = Math.max(size, state / scale.of(i, value));
      size = Math.max(size, scale.ofCostate(i, value, Math.max(0, costate - rounding)));
    }
    return size;
  }

  private void correct(Radau scheme, double[] z) {
    int s = scheme.stages;
    for (int k = 0; k < s; k++) {
      for (int i = 0; i < n; i++) {
        z[i * s + k] += correction[2 * s * i + k];
        z[(n + i) * s + k] += correction[2 * s * i + s + k];
      }
    }
  }

  private Arc arc(Radau scheme, Crossing crossing, double[] z, double cost) {
    int s = scheme.stages;
    double[] startCostate = new double[n];
    for (int k = 0; k < s; k++) {
      double weight = scheme.weights[k] * scheme.startSlope[k];
      for (int i = 0; i < n; i++) {
        startCostate[i] += weight * z[(n + i) * s + k];
      }
    }
    double[] end = new double[n];
    for (int i = 0; i < n; i++) {
      end[i] = z[i * s + s - 1];
    }
    return new Arc(startCostate, end, crossing.endCostate(), cost, 0, z, true);
  }
}
