package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.sample.Status;

/**
 * The paper's open-loop solver: gradient descent on the disturbance, with alternating
 * Barzilai-Borwein steps and the nonmonotone line search of Dai and Zhang (2001).
 *
 * <p>The state runs backward from the end, which is unstable for a system that is stable forward.
 * So the horizon grows in stages, back from the end, each starting from the disturbance of the one
 * before. A stage that stops short of the start pulls its first state towards the starting path.
 */
final class GradientSolver {
  private static final int STAGES = 8;
  private static final int MAX_ITERATIONS = 20_000;
  private static final int MAX_HALVINGS = 80;
  private static final double STAGE_TOLERANCE = 1e-3;
  private static final double DECREASE = 1e-4;

  /** The reference value is reset after this many steps without a new lowest cost. */
  private static final int PATIENCE = 5;

  /** The reference value is at least the largest of this many recent costs. */
  private static final int MEMORY = 10;

  /**
   * The gradient is that of the continuous problem, so it differs from the discrete cost's by the
   * discretisation error. The line search ignores relative changes below this.
   */
  private static final double NOISE = 1e-4;

  private final ReducedCost cost;

  GradientSolver(Structure s) {
    cost = new ReducedCost(s);
  }

  /** Improves the path in place; a null end is free. */
  Status solve(
      Mesh mesh, Arrival arrival, double @Nullable [] end, double tolerance, Iterate path) {
    int steps = mesh.steps();
    double[] unknowns = cost.begin(mesh, path, end);
    Arrival[] arrivals = new Arrival[STAGES];
    for (int stage = 1; stage < STAGES; stage++) {
      int k = stage * steps / STAGES;
      arrivals[stage] =
          new Arrival(
              mesh.times()[k], path.x[k].clone(), 0, path.lambda[k].clone(), arrival.hessian());
    }
    for (int stage = end == null ? 0 : STAGES - 1; stage > 0; stage--) {
      int first = stage * steps / STAGES;
      if (steps - first >= TimeGrid.MIN_STEPS) {
        cost.restrict(first, arrivals[stage]);
        descend(unknowns, STAGE_TOLERANCE);
      }
    }
    cost.restrict(0, arrival);
    return descend(unknowns, tolerance);
  }

  private Status descend(double[] u, double tolerance) {
    double[] gradient = new double[u.length];
    double[] trial = new double[u.length];
    double[] trialGradient = new double[u.length];
    double value = cost.value(u);
    if (!Double.isFinite(value) || !cost.gradient(u, gradient)) {
      return Status.NOT_FINITE;
    }
    Reference reference = new Reference(value);
    double length = 1 / (1 + Math.sqrt(cost.product(gradient, gradient)));
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double slope = cost.product(gradient, gradient);
      if (Math.sqrt(slope) <= tolerance * (1 + Math.sqrt(2 * Math.abs(value)))) {
        return Status.CONVERGED;
      }
      for (int halvings = 0; ; halvings++, length /= 2) {
        if (halvings == MAX_HALVINGS) {
          return Status.STALLED;
        }
        for (int i = 0; i < u.length; i++) {
          trial[i] = u[i] - length * gradient[i];
        }
        value = cost.value(trial);
        double bound = reference.bound(halvings == 0);
        if (value <= bound + NOISE * (1 + Math.abs(bound)) - DECREASE * length * slope
            && cost.gradient(trial, trialGradient)) {
          break;
        }
      }
      reference.accept(value);
      System.arraycopy(trial, 0, u, 0, u.length);
      for (int i = 0; i < u.length; i++) {
        trial[i] = trialGradient[i] - gradient[i];
      }
      // The step was s = -length * gradient, and trial now holds the change y of the gradient.
      double sy = -length * cost.product(gradient, trial);
      double next =
          iteration % 2 == 0 ? length * length * slope / sy : sy / cost.product(trial, trial);
      length = sy > 0 ? next : 2 * length;
      System.arraycopy(trialGradient, 0, gradient, 0, u.length);
    }
    return Status.OUT_OF_ITERATIONS;
  }

  /** Dai and Zhang's adaptive reference value, which a step must undercut. */
  private static final class Reference {
    private final double[] recent = new double[MEMORY];
    private double reference;
    private double lowest;
    private double highestSinceLowest;
    private int sinceLowest;
    private int count;

    Reference(double value) {
      Arrays.fill(recent, value);
      reference = value;
      lowest = value;
      highestSinceLowest = value;
    }

    /** The first trial of a step is held to the reference, and later ones to recent costs too. */
    double bound(boolean firstTrial) {
      return firstTrial ? reference : Math.min(reference, highestRecent());
    }

    void accept(double value) {
      recent[count++ % MEMORY] = value;
      if (value < lowest) {
        lowest = value;
        highestSinceLowest = value;
        sinceLowest = 0;
        return;
      }
      highestSinceLowest = Math.max(highestSinceLowest, value);
      if (++sinceLowest == PATIENCE) {
        double highest = highestRecent();
        boolean farAbove =
            highest - lowest > (double) MEMORY / PATIENCE * (highestSinceLowest - lowest);
        reference = farAbove ? highestSinceLowest : highest;
        sinceLowest = 0;
      }
    }

    private double highestRecent() {
      double highest = recent[0];
      for (double value : recent) {
        highest = Math.max(highest, value);
      }
      return highest;
    }
  }
}
