package org.mortensen.internal.solver.bdf4;

import java.util.Random;

/** How far into the past a change of the end state reaches along an optimal path. */
final class Memory {
  private static final int PROBES = 2;

  private Memory() {}

  /**
   * Sweeps fixed pseudo-random changes of the end state backward, and returns the last node up to
   * which all have faded below a share of their size, in standard deviations; -1 if none.
   */
  static int lastForgottenNode(NewtonStep step, double[][] hessians, double share) {
    int steps = step.change.steps();
    int n = step.change.x[steps].length;
    Random random = new Random(0);
    int forgotten = steps;
    step.assumeSolved();
    for (int probe = 0; probe < PROBES; probe++) {
      for (int i = 0; i < n; i++) {
        double size = random.nextBoolean() ? 1 + random.nextDouble() : -1 - random.nextDouble();
        step.change.x[steps][i] = size / Math.sqrt(hessians[steps][i * n + i]);
      }
      step.backward();
      int k = 0;
      while (k <= forgotten && size(step.change.x[k], hessians[k]) <= share) {
        k++;
      }
      forgotten = k - 1;
    }
    return forgotten;
  }

  private static double size(double[] change, double[] hessian) {
    int n = change.length;
    double largest = 0;
    for (int i = 0; i < n; i++) {
      largest = Math.max(largest, Math.abs(change[i]) * Math.sqrt(Math.abs(hessian[i * n + i])));
    }
    return largest;
  }
}
