package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;

/**
 * How far a path is from optimal. With the Hamiltonian H = lambda . (f + F v) - |v|^2 / 2 - |y -
 * h|^2 / 2, where v = Q F' lambda and the norms carry the weights, an optimal path has x' =
 * H_lambda and lambda' = -H_x. Each residual is that rate less the path's slope, in the node
 * number: by BDF4 backward for x, and forward for lambda.
 */
final class Residuals {
  private final Structure s;
  private final Linearisation along;
  private final Iterate rows;
  private final double[] control;
  private final double[] misfit;
  private double[] runningCost = {};

  double[][] ofState = {};
  double[][] ofCostate = {};

  Residuals(Structure s, Linearisation along) {
    this.s = s;
    this.along = along;
    rows = new Iterate(s.n);
    control = new double[s.m];
    misfit = new double[s.r];
  }

  /** Linearises along a path, and finds its residuals. Returns false if anything is not finite. */
  boolean evaluate(Mesh mesh, Iterate path, boolean withCurvature) {
    int steps = mesh.steps();
    along.evaluate(mesh, path, withCurvature);
    rows.resize(steps);
    ofState = rows.x;
    ofCostate = rows.lambda;
    if (runningCost.length <= steps) {
      runningCost = new double[steps + 1];
    }
    double check = 0;
    for (int k = 0; k <= steps; k++) {
      check += rates(k, mesh.h()[k], path.lambda[k]);
    }
    for (int j = 1; j <= steps; j++) {
      Bdf4.subtractSlope(path.x, steps, steps - j, ofState[steps - j]);
      Bdf4.subtractSlope(path.lambda, 0, j, ofCostate[j]);
    }
    // The last node has no state equation, but the Newton step needs a smooth residual there.
    System.arraycopy(ofState[steps - 1], 0, ofState[steps], 0, s.n);
    return Double.isFinite(check);
  }

  /**
   * Returns the cost up to a node past both start-ups, less lambda . (state residual). That is
   * stationary at the optimal path, so its error is of second order in the path's.
   */
  double lagrangian(Arrival arrival, Iterate path, int last) {
    double sum = arrival.gradientAt(path.x[0], new double[s.n]);
    for (int k = 0; k <= last; k++) {
      double violation = s.kernels.dot(s.n, path.lambda[k], 0, ofState[k], 0);
      sum += Bdf4.quadratureWeight(0, k, last) * (runningCost[k] - violation);
    }
    return sum;
  }

  /**
   * Finds both rates and the running cost at a node. Returns a number that is finite if they are.
   */
  private double rates(int k, double h, double[] lambda) {
    double[] values = along.jacobian[k];
    double[] forward = ofState[k];
    double[] backward = ofCostate[k];
    Arrays.fill(control, 0);
    s.f.multiplyTransposed(values, 1, lambda, control);
    double cost = 0;
    for (int j = 0; j < s.m; j++) {
      cost += s.q[j] * control[j] * control[j];
    }
    for (int i = 0; i < s.r; i++) {
      double residual = values[s.residualsAt() + i];
      misfit[i] = s.precision[i] * residual;
      cost += misfit[i] * residual;
    }
    runningCost[k] = 0.5 * h * cost;
    Arrays.fill(forward, 0);
    Arrays.fill(backward, 0);
    s.kernels.axpy(s.n, h, values, s.ratesAt(), forward, 0);
    if (!s.coupled()) {
      s.weigh(control);
      s.f.multiply(values, h, control, forward);
    }
    s.multiplyTransposedA(values, -h, lambda, backward);
    s.c.multiplyTransposed(values, -h, misfit, backward);
    return cost + s.kernels.dot(s.n, forward, 0, backward, 0);
  }
}
