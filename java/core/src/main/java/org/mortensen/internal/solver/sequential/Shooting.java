package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.STAGES;

import java.util.List;
import org.mortensen.internal.support.execution.Execution;

/**
 * Gauss-Newton by single shooting, for where Newton's method on a fixed mesh stalls.
 *
 * <p>A sharp front, such as the jump of a relaxation oscillator, can move only a part of its width
 * in each step of that method. Here a step changes just the start and the disturbances, and the
 * model is integrated anew, on a new mesh, which puts the front wherever it belongs.
 */
final class Shooting {
  private static final int ITERATIONS = 25;
  private static final double SHORTEST = 1e-3;

  private final Chain chain;
  private final Layout layout;
  private final NewtonStep newton;
  private final Predictor predictor;
  private final Merit merit;
  private final Execution execution;

  Shooting(Chain chain, Scales scales, Mesh mesh, NewtonStep newton, Execution execution) {
    this.chain = chain;
    this.newton = newton;
    this.execution = execution;
    layout = chain.layout;
    predictor = new Predictor(chain, scales, mesh);
    merit = new Merit(chain, null);
  }

  /**
   * Lowers the cost of the free-end path from the start of an interval on, and returns whether it
   * came close to a minimum. Either way the steps need sweeping.
   */
  boolean descend(int from) {
    double cost = Double.NaN;
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      newton.compute(from, new double[layout.n], 0, null);
      Direction direction = direction(from);
      cost = iteration == 0 ? shoot(from, direction, 0) : cost;
      double fraction = 1;
      double reached = shoot(from, direction, fraction);
      while (!(reached < cost) && fraction > SHORTEST) {
        fraction /= 3;
        reached = shoot(from, direction, fraction);
      }
      if (!(reached < cost)) {
        chain.cut(from);
        direction.restore(chain);
        return iteration > 0;
      }
      if (cost - reached < 1e-9) {
        return true;
      }
      cost = reached;
    }
    return true;
  }

  private Direction direction(int from) {
    newton.take(from, 1);
    double[][] target = new double[chain.size() - from][];
    for (int k = 0; k < target.length; k++) {
      target[k] = chain.get(from + k).point.clone();
    }
    newton.take(from, 0);
    return new Direction(chain.cut(from), target);
  }

  /** Replaces the chain's tail by the path for a fraction of the step, and returns its cost. */
  private double shoot(int from, Direction direction, double fraction) {
    chain.cut(from);
    predictor.discard();
    double[] whitened = new double[layout.n];
    for (int i = 0; i < layout.n; i++) {
      whitened[i] = direction.value(0, layout.whitened() + i, fraction);
    }
    double[] state = new double[layout.n];
    chain.before(from).unwhiten(whitened, 0, state);
    for (int k = 0; k < direction.steps().size(); k++) {
      int last = k;
      Step old = direction.steps().get(k);
      if (old.last) {
        execution.checkCancelled();
        if (!predictor.predict(
            old.interval, state, step -> drive(step, direction, last, fraction))) {
          return Double.POSITIVE_INFINITY;
        }
        for (int i = 0; i < layout.n; i++) {
          state[i] = chain.last().point[layout.end(i)];
        }
      }
    }
    System.arraycopy(whitened, 0, chain.get(from).point, layout.whitened(), layout.n);
    return merit.of(from, null, whitened);
  }

  /** Gives a new step the disturbances of the old steps of its interval, which end at an index. */
  private void drive(Step step, Direction direction, int last, double fraction) {
    int k = last;
    for (int stage = STAGES - 1; stage >= 0 && step.h > 0; stage--) {
      double offset = step.offset + Radau.NODE[stage] * step.h;
      while (direction.steps().get(k).offset >= offset) {
        k--;
      }
      Step old = direction.steps().get(k);
      for (int s = 0; s < STAGES; s++) {
        double weight = Radau.quadratic(s, (offset - old.offset) / old.h);
        for (int j = 0; j < layout.m; j++) {
          step.point[layout.disturbance(stage) + j] +=
              weight * direction.value(k, layout.disturbance(s) + j, fraction);
        }
      }
    }
  }

  /** Old steps at their points, and the points to which the linearisation sends them. */
  private record Direction(List<Step> steps, double[][] target) {
    double value(int step, int place, double fraction) {
      double base = steps.get(step).point[place];
      return base + fraction * (target[step][place] - base);
    }

    void restore(Chain chain) {
      steps.forEach(chain::restore);
    }
  }
}
