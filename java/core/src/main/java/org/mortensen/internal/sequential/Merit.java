package org.mortensen.internal.sequential;

import static org.mortensen.internal.sequential.Radau.STAGES;
import static org.mortensen.internal.sequential.StageValues.LANES;
import static org.mortensen.internal.sequential.StageValues.ROW;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Order;

/**
 * The cost of a path that need not satisfy the model: its energy, plus each equation's defect at a
 * price above that equation's multiplier. A Newton step of a convex linearisation lowers it.
 */
final class Merit {
  private static final double PRICE = 1.5;

  private final Chain chain;
  private final Layout layout;
  private final double[] start;

  /** The first step at which the last evaluation was not finite, or -1. */
  int failedAt;

  Merit(Chain chain) {
    this.chain = chain;
    layout = chain.layout;
    start = new double[layout.n];
  }

  /**
   * Returns the merit of the steps from an index on, at their present points, or infinity.
   *
   * @param end where the path must end, with {@code endCostate} the multiplier of that condition
   */
  double of(int from, NewtonStep newton, double @Nullable [] end, double[] endCostate) {
    StageValues model = chain.model;
    failedAt = -1;
    double sum = arrival(from, newton);
    for (int first = from; first < chain.size(); first += model.capacity) {
      int count = Math.min(model.capacity, chain.size() - first);
      for (int k = 0; k < count; k++) {
        model.load(chain.get(first + k), LANES * k);
      }
      model.evaluate(Order.VALUES, LANES * count);
      for (int k = 0; k < count; k++) {
        int index = first + k;
        sum += (index > from ? gap(index, newton) : 0) + stages(index, LANES * k, newton);
        sum += layout.continuous ? 0 : row(index, LANES * k + ROW, newton);
        if (!Double.isFinite(sum)) {
          failedAt = index;
          return Double.POSITIVE_INFINITY;
        }
      }
    }
    for (int i = 0; end != null && i < layout.n; i++) {
      sum += PRICE * Math.abs(endCostate[i] * (chain.last().point[layout.end(i)] - end[i]));
    }
    return sum;
  }

  private double arrival(int index, NewtonStep newton) {
    ArrivalCost before = chain.before(index);
    double[] point = chain.get(index).point;
    int n = layout.n;
    double sum = 0;
    for (int j = 0; j < n; j++) {
      double eta = point[layout.whitened() + j];
      double along = eta * Math.sqrt(Math.abs(before.pivot(j)));
      sum += (before.pivot(j) < 0 ? -0.5 : 0.5) * eta * eta;
      start[j] = before.centre[j] + along;
      for (int i = 0; i < j; i++) {
        start[i] += before.factor[j * n + i] * along;
      }
    }
    for (int i = 0; i < n; i++) {
      double price = PRICE * newton.largest(index, layout.startCostate() + i);
      sum += price * Math.abs(point[i] - start[i]);
    }
    return sum;
  }

  private double gap(int index, NewtonStep newton) {
    double[] point = chain.get(index).point;
    double[] previous = chain.get(index - 1).point;
    double sum = 0;
    for (int i = 0; i < layout.n; i++) {
      double gap = point[i] - previous[layout.end(i)];
      sum += PRICE * newton.largest(index, layout.startCostate() + i) * Math.abs(gap);
    }
    return sum;
  }

  private double stages(int index, int lane, NewtonStep newton) {
    Step step = chain.get(index);
    double total = 0;
    for (int stage = 0; stage < STAGES; stage++) {
      double energy = 0;
      for (int j = 0; j < layout.m; j++) {
        double v = step.point[layout.disturbance(stage) + j] / layout.variables.disturbanceStd()[j];
        energy += v * v;
      }
      for (int j = 0; layout.continuous && j < layout.r; j++) {
        double residual = chain.model.residual(j, step.measured(layout, stage, j), lane + stage);
        residual /= layout.variables.outputStd()[j];
        energy += residual * residual;
      }
      double defects = 0;
      for (int i = 0; i < layout.d; i++) {
        double defect = chain.model.defect(step, lane, stage, i);
        defects += newton.largest(index, layout.costate(stage) + i) * Math.abs(defect);
      }
      total += Radau.WEIGHT[stage] * (step.h * energy / 2 + PRICE * defects);
    }
    return total;
  }

  /**
   * Returns the row's misfit. Beyond the residuals that the step expects it grows only linearly, so
   * that a very precise reading acts like one more equation and does not block curved steps.
   */
  private double row(int index, int lane, NewtonStep newton) {
    Step step = chain.get(index);
    double sum = 0;
    for (int j = 0; j < layout.r; j++) {
      if (step.reads(j)) {
        double std = Math.sqrt(step.interval.variance()[j]);
        double miss = Math.abs(chain.model.residual(j, step.interval.row()[j], lane)) / std;
        double knee = PRICE * newton.largest(index, layout.multiplier(0) + j) * std;
        sum += miss <= knee ? miss * miss / 2 : knee * (miss - knee / 2);
      }
    }
    return sum;
  }
}
