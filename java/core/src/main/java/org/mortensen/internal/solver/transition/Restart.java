package org.mortensen.internal.solver.transition;

import org.mortensen.internal.model.Variables;
import org.mortensen.internal.support.linear.Dense;

/**
 * The step from one run to the next. The estimated parameters stay, and the states start from their
 * prior again, given those parameters. So the runs are one path, and cost as much as their rows.
 */
final class Restart {
  private final Dense dense;
  private final double[] mean;
  private final int moving;
  private final Element element;

  Restart(Dynamics dynamics) {
    Variables variables = dynamics.model.variables();
    int n = dynamics.n;
    dense = dynamics.dense;
    mean = variables.mean();
    moving = dynamics.moving;
    double[] covariance = variables.assumptions().prior().covariance(variables.std());
    double[] flow = new double[n * n];
    for (int k = moving; k < n; k++) {
      condition(k, covariance, flow);
    }
    for (int k = moving; k < n; k++) {
      for (int i = 0; i < n; i++) {
        covariance[k * n + i] = 0;
        covariance[i * n + k] = 0;
        flow[i * n + k] = i == k ? 1 : 0;
      }
    }
    element = new Element(n, flow, covariance, null, null);
  }

  /** Regresses all states on what is new in one parameter, and takes that out of the covariance. */
  private void condition(int parameter, double[] covariance, double[] flow) {
    int n = mean.length;
    double[] row = new double[n];
    double[] news = new double[n];
    for (int i = 0; i < n; i++) {
      row[i] = covariance[parameter * n + i];
      news[i] = (i == parameter ? 1 : 0) - flow[i * n + parameter];
    }
    for (int i = 0; row[parameter] > 0 && i < n; i++) {
      dense.kernels.axpy(n, news[i] / row[parameter], row, 0, flow, i * n);
      dense.kernels.axpy(n, -row[i] / row[parameter], row, 0, covariance, i * n);
    }
  }

  Element element() {
    return element;
  }

  /** Like an implicit step, it takes the start's state and the end's costate. */
  Arc cross(Crossing crossing) {
    int n = mean.length;
    double[] costate = crossing.endCostate();
    double[] end = new double[n];
    dense.addProduct(1, element.gramian(), costate, end);
    double cost = dense.kernels.dot(n, costate, 0, end, 0) / 2;
    double[] offset = new double[n];
    for (int i = moving; i < n; i++) {
      offset[i] = crossing.state()[i] - mean[i];
    }
    dense.addTransposedProduct(1, element.flow(), offset, end);
    for (int i = 0; i < n; i++) {
      end[i] = i < moving ? end[i] + mean[i] : crossing.state()[i];
    }
    double[] startCostate = new double[n];
    dense.addProduct(1, element.flow(), costate, startCostate);
    return new Arc(startCostate, end, costate, cost, 0, null, true);
  }
}
