package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Order;

/**
 * The cost as a function of the disturbance alone: the state follows by a backward sweep, and the
 * gradient v - Q F' lambda by a forward one. The unknowns are v / std at each node, and then the
 * end state over its prior std, which stays put unless the end is free.
 */
final class ReducedCost implements Bdf4Sweep.Gauge {
  /** Instability amplifies the error of a step, so steps are solved to near the rounding error. */
  private static final double STEP_TOLERANCE = 1e-14;

  private final Structure s;
  private final Evaluator evaluator;
  private final Bdf4Sweep sweep;
  private final double[] stateStd;
  private final double[] disturbanceStd;
  private final double[] floor;
  private final Bdf4Sweep.Slope stateSlope = this::stateSlope;
  private final Bdf4Sweep.Slope costateSlope = this::costateSlope;
  private final NodeRows jacobianRows;
  private final NodeRows misfitRows;
  private Mesh mesh =
      new Mesh(
          new TimeGrid(0, 0, 0, 0),
          new double[0],
          new double[0],
          new double[0][],
          new double[0][],
          false);
  private Iterate path;
  private Arrival arrival;
  private double[] unknowns = {};
  private double[][] jacobian = {};
  private double[][] misfit = {};
  private boolean free;
  private int first;

  ReducedCost(Structure s) {
    this.s = s;
    evaluator = s.model.evaluator(1);
    sweep = new Bdf4Sweep(s.n);
    stateStd = s.model.variables().std();
    disturbanceStd = s.model.variables().disturbanceStd();
    floor = new double[s.n];
    jacobianRows = new NodeRows(s.c.end());
    misfitRows = new NodeRows(s.r);
    path = new Iterate(s.n);
    arrival = Arrival.prior(s.model.variables(), 0);
  }

  /** Takes the path that sweeps will overwrite, and returns the unknowns that it suggests. */
  double[] begin(Mesh newMesh, Iterate newPath, double @Nullable [] end) {
    mesh = newMesh;
    path = newPath;
    free = end == null;
    int steps = mesh.steps();
    int m = s.m;
    jacobian = jacobianRows.upTo(steps);
    misfit = misfitRows.upTo(steps);
    unknowns = new double[(steps + 1) * m + s.n];
    double[] u = unknowns.clone();
    for (int k = 0; k <= steps; k++) {
      linearise(k);
      addControl(k, 1, u);
    }
    for (int i = 0; i < s.n; i++) {
      u[(steps + 1) * m + i] = (end == null ? path.x[steps] : end)[i] / stateStd[i];
    }
    return u;
  }

  /** Starts the horizon at a node. */
  void restrict(int firstNode, Arrival firstCost) {
    first = firstNode;
    arrival = firstCost;
  }

  /** Sweeps the state backward. Returns the cost, or NaN if the state blew up. */
  double value(double[] u) {
    unknowns = u;
    int steps = mesh.steps();
    int m = s.m;
    for (int i = 0; i < s.n; i++) {
      path.x[steps][i] = u[(steps + 1) * m + i] * stateStd[i];
      floor[i] = stateStd[i];
    }
    if (!sweep.solve(stateSlope, this, path.x, steps, first)) {
      return Double.NaN;
    }
    double total = arrival.gradientAt(path.x[first], path.lambda[first]);
    for (int k = first; k <= steps; k++) {
      double running = linearise(k) + s.kernels.dot(m, u, k * m, u, k * m);
      total += 0.5 * weight(k) * running;
    }
    return total;
  }

  /** Sweeps the costate forward along the last {@link #value}. Returns false if it blew up. */
  boolean gradient(double[] u, double[] out) {
    int steps = mesh.steps();
    int m = s.m;
    Arrays.setAll(floor, i -> 1 / stateStd[i]);
    if (!sweep.solve(costateSlope, this, path.lambda, first, steps)) {
      return false;
    }
    Arrays.fill(out, 0);
    System.arraycopy(u, first * m, out, first * m, (steps + 1 - first) * m);
    for (int k = first; k <= steps; k++) {
      addControl(k, -1, out);
    }
    for (int i = 0; free && i < s.n; i++) {
      out[(steps + 1) * m + i] = path.lambda[steps][i] * stateStd[i];
    }
    return true;
  }

  /** Returns the scalar product in which {@link #gradient} is the gradient. */
  double product(double[] a, double[] b) {
    int m = s.m;
    int last = (mesh.steps() + 1) * m;
    double sum = s.kernels.dot(s.n, a, last, b, last);
    for (int k = first; k <= mesh.steps(); k++) {
      sum += weight(k) * s.kernels.dot(m, a, k * m, b, k * m);
    }
    return sum;
  }

  @Override
  public double difference(double[] y, double[] slope, double[] other) {
    double worst = 0;
    for (int i = 0; i < y.length; i++) {
      worst = Math.max(worst, Math.abs(slope[i] - other[i]) / (Math.abs(y[i]) + floor[i]));
    }
    return worst / STEP_TOLERANCE;
  }

  private double weight(int k) {
    return Bdf4.quadratureWeight(first, k, mesh.steps()) * mesh.h()[k];
  }

  /** Adds sign * std F' lambda at a node to the unknowns' layout. */
  private void addControl(int k, int sign, double[] out) {
    Block f = s.f;
    for (int e = 0; e < f.size(); e++) {
      int j = f.columns()[e];
      out[k * s.m + j] +=
          sign * disturbanceStd[j] * jacobian[k][f.at() + e] * path.lambda[k][f.rows()[e]];
    }
  }

  private void evaluate(int k, double[] x, Order order) {
    double[][] point = evaluator.point();
    evaluator.time()[0] = mesh.times()[k];
    for (int i = 0; i < mesh.inputs().length; i++) {
      evaluator.inputs()[i][0] = mesh.inputs()[i][k];
    }
    for (int i = 0; i < s.n; i++) {
      point[i][0] = x[i];
    }
    for (int j = 0; j < s.m; j++) {
      point[s.n + j][0] = unknowns[k * s.m + j] * disturbanceStd[j];
    }
    evaluator.evaluate(order, 1);
  }

  /** Keeps the Jacobian and the weighted residuals at a node, and returns its squared misfit. */
  private double linearise(int k) {
    evaluate(k, path.x[k], Order.JACOBIAN);
    for (int e = 0; e < s.jacobianPlace.length; e++) {
      jacobian[k][s.jacobianPlace[e]] = evaluator.jacobian()[e][0];
    }
    double squares = 0;
    for (int i = 0; i < s.r; i++) {
      double residual =
          s.model.variables().residual(i, mesh.outputs()[i][k], evaluator.values()[s.n + i][0]);
      misfit[k][i] = s.precision[i] * residual;
      squares += misfit[k][i] * residual;
    }
    return squares;
  }

  private void stateSlope(int k, double[] x, double[] slope) {
    evaluate(k, x, Order.VALUES);
    for (int i = 0; i < slope.length; i++) {
      slope[i] = mesh.h()[k] * evaluator.values()[i][0];
    }
  }

  private void costateSlope(int k, double[] lambda, double[] slope) {
    Arrays.fill(slope, 0);
    s.multiplyTransposedA(jacobian[k], -mesh.h()[k], lambda, slope);
    s.c.multiplyTransposed(jacobian[k], -mesh.h()[k], misfit[k], slope);
  }
}
