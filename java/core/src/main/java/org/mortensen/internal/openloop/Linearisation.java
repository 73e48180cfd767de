package org.mortensen.internal.openloop;

import java.util.Arrays;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.openloop.Structure.Block;

/**
 * The Hamiltonian H = lambda . (f + F v) - |v|^2 / 2 - |y - h|^2 / 2 and its derivatives along a
 * path, where v = Q F' lambda and the norms carry the weights. An optimal path has x' = H_lambda
 * and lambda' = -H_x. The nodes are independent here, so they fill the evaluator's lanes.
 */
final class Linearisation {
  private static final int LANES = 64;

  private final Structure s;
  private final Variables variables;
  private final Evaluator evaluator;
  private final NodeRows jacobianRows;
  private final NodeRows curvatureRows;
  private final NodeRows stateRateRows;
  private final NodeRows costateRateRows;
  private final double[][] control;
  private final double[] misfit;

  /** Blocks a, f and c of {@link Structure} at each node. */
  double[][] jacobian = {};

  /** Blocks xx and b at each node, as of the last evaluation with curvature. */
  double[][] curvature = {};

  /** h H_lambda at each node; after {@link #findResiduals}, less the slope of the path. */
  double[][] stateRate = {};

  /** -h H_x at each node; after {@link #findResiduals}, less the slope of the path. */
  double[][] costateRate = {};

  private double[] runningCost = {};

  Linearisation(Structure s) {
    this.s = s;
    variables = s.model().variables();
    evaluator = s.model().evaluator(LANES);
    jacobianRows = new NodeRows(s.jacobianSource().length);
    curvatureRows = new NodeRows(s.curvatureSource().length);
    stateRateRows = new NodeRows(s.n());
    costateRateRows = new NodeRows(s.n());
    control = new double[s.m()][LANES];
    misfit = new double[s.r()];
  }

  /** Evaluates along a path. Returns false if anything is not finite. */
  boolean evaluate(Mesh mesh, double[][] x, double[][] lambda, boolean withCurvature) {
    int steps = mesh.steps();
    jacobian = jacobianRows.upTo(steps);
    curvature = curvatureRows.upTo(steps);
    stateRate = stateRateRows.upTo(steps);
    costateRate = costateRateRows.upTo(steps);
    if (runningCost.length <= steps) {
      runningCost = new double[steps + 1];
    }
    double check = 0;
    for (int first = 0; first <= steps; first += LANES) {
      int count = Math.min(LANES, steps + 1 - first);
      evaluateLanes(mesh, x, lambda, first, count, withCurvature);
      for (int lane = 0; lane < count; lane++) {
        check += hamiltonian(mesh, first + lane, lane, lambda[first + lane]);
      }
    }
    return Double.isFinite(check);
  }

  /** Turns the rates of a fresh linearisation into residuals. */
  void findResiduals(int steps, double[][] x, double[][] lambda) {
    for (int k = 0; k < steps; k++) {
      Bdf4.subtractSlope(x, steps, k, stateRate[k]);
      Bdf4.subtractSlope(lambda, 0, k + 1, costateRate[k + 1]);
    }
    // The last node has no state equation, but the Newton step needs a smooth residual there.
    System.arraycopy(stateRate[steps - 1], 0, stateRate[steps], 0, s.n());
  }

  /** Returns the integral of the running cost from node 0 to a node past both start-ups. */
  double cost(int last) {
    double sum = 0;
    for (int k = 0; k <= last; k++) {
      sum += Bdf4.quadratureWeight(0, k, last) * runningCost[k];
    }
    return sum;
  }

  /** Returns the largest diagonal entry of Q F' X F at a point. */
  double diffusionRate(double time, double[] state, double[] inputs, double[] hessian) {
    evaluator.time()[0] = time;
    toLanes(new double[][] {inputs}, 0, 1, evaluator.inputs());
    toLanes(new double[][] {Arrays.copyOf(state, s.n() + s.m())}, 0, 1, evaluator.point());
    evaluator.evaluate(Order.JACOBIAN, 1);
    Block f = s.f();
    double[][] factor = new double[s.m()][s.n()];
    for (int e = 0; e < f.size(); e++) {
      factor[f.columns()[e]][f.rows()[e]] = evaluator.jacobian()[f.source()[e]][0];
    }
    double[] rates = new double[s.m()];
    for (int e = 0; e < f.size(); e++) {
      int i = f.rows()[e];
      int j = f.columns()[e];
      rates[j] +=
          s.q()[j] * factor[j][i] * s.kernels().dot(s.n(), hessian, i * s.n(), factor[j], 0);
    }
    return Arrays.stream(rates).max().orElse(0);
  }

  private void evaluateLanes(
      Mesh mesh, double[][] x, double[][] lambda, int first, int count, boolean withCurvature) {
    int n = s.n();
    double[][] point = evaluator.point();
    System.arraycopy(mesh.times(), first, evaluator.time(), 0, count);
    toLanes(mesh.inputs(), first, count, evaluator.inputs());
    toLanes(x, first, count, point);
    toLanes(lambda, first, count, evaluator.weights());
    for (int j = 0; j < s.m(); j++) {
      Arrays.fill(point[n + j], 0, count, 0);
    }
    // A depends on v only through a factor F that depends on the state.
    boolean coupled = s.b().size() > 0;
    if (coupled) {
      evaluator.evaluate(Order.JACOBIAN, count);
      findControl(count);
      for (int j = 0; j < s.m(); j++) {
        System.arraycopy(control[j], 0, point[n + j], 0, count);
      }
    } else if (withCurvature) {
      evaluator.evaluate(Order.VALUES, count);
    }
    if (withCurvature) {
      for (int i = 0; i < s.r(); i++) {
        for (int lane = 0; lane < count; lane++) {
          evaluator.weights()[n + i][lane] =
              s.precision()[i] * residual(mesh, first + lane, i, lane);
        }
      }
    }
    evaluator.evaluate(withCurvature ? Order.HESSIAN : Order.JACOBIAN, count);
    if (!coupled) {
      findControl(count);
    }
    fromLanes(evaluator.jacobian(), s.jacobianSource(), first, count, jacobian);
    if (withCurvature) {
      fromLanes(evaluator.hessian(), s.curvatureSource(), first, count, curvature);
    }
  }

  private void findControl(int count) {
    Block f = s.f();
    for (double[] row : control) {
      Arrays.fill(row, 0, count, 0);
    }
    for (int e = 0; e < f.size(); e++) {
      double[] factor = evaluator.jacobian()[f.source()[e]];
      double[] lambda = evaluator.weights()[f.rows()[e]];
      double[] v = control[f.columns()[e]];
      double q = s.q()[f.columns()[e]];
      for (int lane = 0; lane < count; lane++) {
        v[lane] += q * factor[lane] * lambda[lane];
      }
    }
  }

  private double residual(Mesh mesh, int k, int output, int lane) {
    return variables.residual(
        output, mesh.outputs()[k][output], evaluator.values()[s.n() + output][lane]);
  }

  /**
   * Finds both rates and the running cost at a node. Returns a number that is finite if they are.
   */
  private double hamiltonian(Mesh mesh, int k, int lane, double[] lambda) {
    double h = mesh.h()[k];
    double[] values = jacobian[k];
    double[] forward = stateRate[k];
    double[] backward = costateRate[k];
    double[][] rates = evaluator.values();
    for (int i = 0; i < forward.length; i++) {
      forward[i] = h * rates[i][lane];
      backward[i] = 0;
    }
    Block f = s.f();
    if (s.b().size() == 0) {
      for (int e = 0; e < f.size(); e++) {
        forward[f.rows()[e]] += h * values[f.at() + e] * control[f.columns()[e]][lane];
      }
    }
    double cost = 0;
    for (int j = 0; j < control.length; j++) {
      cost += control[j][lane] * control[j][lane] / s.q()[j];
    }
    for (int i = 0; i < misfit.length; i++) {
      double residual = residual(mesh, k, i, lane);
      misfit[i] = s.precision()[i] * residual;
      cost += misfit[i] * residual;
    }
    runningCost[k] = 0.5 * h * cost;
    s.a().multiplyTransposed(values, -h, lambda, backward);
    s.c().multiplyTransposed(values, -h, misfit, backward);
    for (int i = 0; i < forward.length; i++) {
      cost += forward[i] + backward[i];
    }
    return cost;
  }

  private static void toLanes(double[][] nodes, int first, int count, double[][] lanes) {
    for (int i = 0; i < nodes[first].length; i++) {
      double[] row = lanes[i];
      for (int lane = 0; lane < count; lane++) {
        row[lane] = nodes[first + lane][i];
      }
    }
  }

  /** Transposes four lanes at a time, which reads whole stretches of a cache line. */
  private static void fromLanes(
      double[][] lanes, int[] source, int first, int count, double[][] nodes) {
    int lane = 0;
    for (; lane + 4 <= count; lane += 4) {
      double[] n0 = nodes[first + lane];
      double[] n1 = nodes[first + lane + 1];
      double[] n2 = nodes[first + lane + 2];
      double[] n3 = nodes[first + lane + 3];
      for (int e = 0; e < source.length; e++) {
        double[] row = lanes[source[e]];
        n0[e] = row[lane];
        n1[e] = row[lane + 1];
        n2[e] = row[lane + 2];
        n3[e] = row[lane + 3];
      }
    }
    for (; lane < count; lane++) {
      double[] node = nodes[first + lane];
      for (int e = 0; e < source.length; e++) {
        node[e] = lanes[source[e]][lane];
      }
    }
  }
}
