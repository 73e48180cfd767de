package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.Variables;

/**
 * The model and its derivatives at each node of a path, as {@link Structure} lays them out. The
 * nodes are independent here, so they fill the evaluator's lanes.
 */
final class Linearisation {
  private final Structure s;
  private final Variables variables;
  private final int lanes;
  private final Evaluator evaluator;
  private final NodeRows curvatureRows;
  private final double[][] residuals;
  private final int[] ratePlace;
  private final int[] residualPlace;
  private NodeRows jacobianRows;
  private NodeRows asideRows;

  /** The first array of each node. Its rates include F v only where F depends on the state. */
  double[][] jacobian = {};

  /** The second array of each node, as of the last evaluation with curvature. */
  double[][] curvature = {};

  Linearisation(Structure s) {
    this.s = s;
    variables = s.model.variables();
    lanes = s.model.preferredLanes();
    evaluator = s.model.evaluator(lanes);
    jacobianRows = new NodeRows(s.nodeLength());
    asideRows = new NodeRows(s.nodeLength());
    curvatureRows = new NodeRows(s.curvaturePlace.length);
    residuals = new double[s.r][lanes];
    ratePlace = IntStream.range(s.ratesAt(), s.residualsAt()).toArray();
    residualPlace = IntStream.range(s.residualsAt(), s.nodeLength()).toArray();
  }

  /** Exchanges the nodes' first arrays with a second set, which evaluation leaves alone. */
  void exchange() {
    NodeRows other = asideRows;
    asideRows = jacobianRows;
    jacobianRows = other;
    jacobian = other.upTo(0);
  }

  void evaluate(Mesh mesh, Iterate path, boolean withCurvature) {
    int steps = mesh.steps();
    jacobian = jacobianRows.upTo(steps);
    curvature = curvatureRows.upTo(steps);
    for (int first = 0; first <= steps; first += lanes) {
      evaluateLanes(mesh, path, first, Math.min(lanes, steps + 1 - first), withCurvature);
    }
  }

  /** Returns the largest diagonal entry of Q F' X F at a point. */
  double diffusionRate(double time, double[] state, double[] inputs, double[] hessian) {
    evaluator.time()[0] = time;
    toLanes(new double[][] {inputs}, 0, 1, evaluator.inputs());
    toLanes(new double[][] {Arrays.copyOf(state, s.n + s.m)}, 0, 1, evaluator.point());
    evaluator.evaluate(Order.JACOBIAN, 1);
    Block f = s.f;
    double[][] factor = new double[s.m][s.n];
    for (int e = 0; e < f.size(); e++) {
      factor[f.columns()[e]][f.rows()[e]] = evaluator.jacobian()[f.source()[e]][0];
    }
    double[] rates = new double[s.m];
    for (int e = 0; e < f.size(); e++) {
      int i = f.rows()[e];
      int j = f.columns()[e];
      rates[j] += s.q[j] * factor[j][i] * s.kernels.dot(s.n, hessian, i * s.n, factor[j], 0);
    }
    return Arrays.stream(rates).max().orElse(0);
  }

  private void evaluateLanes(Mesh mesh, Iterate path, int first, int count, boolean withCurvature) {
    System.arraycopy(mesh.times(), first, evaluator.time(), 0, count);
    for (int i = 0; i < mesh.inputs().length; i++) {
      System.arraycopy(mesh.inputs()[i], first, evaluator.inputs()[i], 0, count);
    }
    toLanes(path.x, first, count, evaluator.point());
    if (s.coupled() || withCurvature) {
      toLanes(path.lambda, first, count, evaluator.weights());
      // The disturbance needs F, and the curvature's weights need h.
      evaluator.evaluate(s.coupled() ? Order.JACOBIAN : Order.VALUES, count);
      findWeights(mesh, first, count);
    }
    evaluator.evaluate(withCurvature ? Order.HESSIAN : Order.JACOBIAN, count);
    findResiduals(mesh, first, count);
    fromLanes(evaluator.jacobian(), s.jacobianPlace, first, count, jacobian);
    fromLanes(evaluator.values(), ratePlace, first, count, jacobian);
    fromLanes(residuals, residualPlace, first, count, jacobian);
    if (withCurvature) {
      fromLanes(evaluator.hessian(), s.curvaturePlace, first, count, curvature);
    }
    for (int i = 0; mesh.hasGaps() && i < s.r; i++) {
      for (int k = first; k < first + count; k++) {
        if (Double.isNaN(mesh.outputs()[i][k])) {
          Arrays.fill(jacobian[k], s.c.at() + s.c.starts()[i], s.c.at() + s.c.starts()[i + 1], 0);
        }
      }
    }
  }

  /** Sets the outputs' weights and, where A depends on it, v = Q F' lambda. */
  private void findWeights(Mesh mesh, int first, int count) {
    findResiduals(mesh, first, count);
    for (int i = 0; i < s.r; i++) {
      double[] weight = evaluator.weights()[s.n + i];
      for (int lane = 0; lane < count; lane++) {
        weight[lane] = s.precision[i] * residuals[i][lane];
      }
    }
    if (!s.coupled()) {
      return;
    }
    for (int j = 0; j < s.m; j++) {
      Arrays.fill(evaluator.point()[s.n + j], 0);
    }
    Block f = s.f;
    for (int e = 0; e < f.size(); e++) {
      double[] factor = evaluator.jacobian()[f.source()[e]];
      double[] lambda = evaluator.weights()[f.rows()[e]];
      double[] v = evaluator.point()[s.n + f.columns()[e]];
      double q = s.q[f.columns()[e]];
      for (int lane = 0; lane < count; lane++) {
        v[lane] += q * factor[lane] * lambda[lane];
      }
    }
  }

  private void findResiduals(Mesh mesh, int first, int count) {
    for (int i = 0; i < s.r; i++) {
      double[] measured = mesh.outputs()[i];
      double[] predicted = evaluator.values()[s.n + i];
      double[] residual = residuals[i];
      for (int lane = 0; lane < count; lane++) {
        residual[lane] = variables.residual(i, measured[first + lane], predicted[lane]);
      }
    }
  }

  private static void toLanes(double[][] nodes, int first, int count, double[][] lanes) {
    for (int i = 0; i < nodes[first].length; i++) {
      double[] row = lanes[i];
      for (int lane = 0; lane < count; lane++) {
        row[lane] = nodes[first + lane][i];
      }
    }
  }

  /** Transposes. With many entries it takes four lanes at a time, for the sake of the cache. */
  private static void fromLanes(
      double[][] lanes, int[] place, int first, int count, double[][] nodes) {
    int done = 0;
    for (; place.length > 16 && done + 4 <= count; done += 4) {
      double[] n0 = nodes[first + done];
      double[] n1 = nodes[first + done + 1];
      double[] n2 = nodes[first + done + 2];
      double[] n3 = nodes[first + done + 3];
      for (int e = 0; e < place.length; e++) {
        double[] row = lanes[e];
        int to = place[e];
        n0[to] = row[done];
        n1[to] = row[done + 1];
        n2[to] = row[done + 2];
        n3[to] = row[done + 3];
      }
    }
    for (int e = 0; done < count && e < place.length; e++) {
      double[] row = lanes[e];
      int to = place[e];
      for (int lane = done; lane < count; lane++) {
        nodes[first + lane][to] = row[lane];
      }
    }
  }
}
