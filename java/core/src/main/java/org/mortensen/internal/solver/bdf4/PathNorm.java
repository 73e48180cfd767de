package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;

/**
 * The size of a correction relative to a path, in a way that no choice of units changes. A state is
 * measured against its largest value plus its uncertainty, and a costate against its largest value
 * plus what such a change of state does to it.
 */
final class PathNorm {
  /** The scales come from about so many nodes. */
  private static final int PROBES = 24;

  private final double[] stateWeight;
  private final double[] costateWeight;
  private final double[] stiffness;

  PathNorm(int states) {
    stateWeight = new double[states];
    costateWeight = new double[states];
    stiffness = new double[states];
  }

  void fit(Iterate path, double[][] hessians) {
    int steps = path.steps();
    int n = stiffness.length;
    Arrays.fill(stateWeight, 0);
    Arrays.fill(costateWeight, 0);
    Arrays.fill(stiffness, 0);
    for (int k = steps; k >= 0; k -= 1 + steps / PROBES) {
      for (int i = 0; i < n; i++) {
        stateWeight[i] = Math.max(stateWeight[i], Math.abs(path.x[k][i]));
        costateWeight[i] = Math.max(costateWeight[i], Math.abs(path.lambda[k][i]));
        stiffness[i] = Math.max(stiffness[i], Math.abs(hessians[k][i * n + i]));
      }
    }
    for (int i = 0; i < n; i++) {
      double size = stateWeight[i] + 1 / Math.sqrt(stiffness[i]);
      stateWeight[i] = 1 / size;
      costateWeight[i] = 1 / (costateWeight[i] + stiffness[i] * size);
    }
  }

  /** Returns the largest root sum of squares at a node. */
  double of(Iterate change) {
    double worst = 0;
    for (int k = 0; k <= change.steps(); k++) {
      double sum = 0;
      for (int i = 0; i < stateWeight.length; i++) {
        double state = change.x[k][i] * stateWeight[i];
        double costate = change.lambda[k][i] * costateWeight[i];
        sum += state * state + costate * costate;
      }
      worst = Math.max(worst, sum);
    }
    return Math.sqrt(worst);
  }
}
