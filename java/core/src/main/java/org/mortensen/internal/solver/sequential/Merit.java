package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.STAGES;
import static org.mortensen.internal.solver.sequential.StageValues.LANES;
import static org.mortensen.internal.solver.sequential.StageValues.ROW;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Order;

/**
 * The cost of a path that need not satisfy the model: its energy, plus each equation's defect times
 * its new multiplier, plus a penalty on the defect's size. The first two are the cost that the path
 * would have once mended, to first order. A Newton step of a convex linearisation lowers the sum.
 */
final class Merit {
  /** The penalty, as a part of the multiplier's size. */
  private static final double PENALTY = 0.2;

  /** A residual counts in full up to this many times the size that the step expects. */
  private static final double KNEE = 1.5;

  private final Chain chain;
  private final Layout layout;
  private final @Nullable NewtonStep newton;
  private final double[] start;

  /** The first step at which the last evaluation was not finite, or -1. */
  int failedAt;

  /** Takes the multipliers from a Newton step; without one, the path must satisfy the model. */
  Merit(Chain chain, @Nullable NewtonStep newton) {
    this.newton = newton;
    this.chain = chain;
    layout = chain.layout;
    start = new double[layout.n];
  }

  /**
   * Returns the merit of the steps from an index on, at their present points, or infinity.
   *
   * @param end where the path must end, with {@code endCostate} the multiplier of that condition
   */
  double of(int from, double @Nullable [] end, double[] endCostate) {
    StageValues model = chain.model;
    failedAt = -1;
    double sum = arrival(from);
    for (int first = from; first < chain.size(); first += model.capacity) {
      int count = Math.min(model.capacity, chain.size() - first);
      for (int k = 0; k < count; k++) {
        model.load(chain.get(first + k), LANES * k);
      }
      model.evaluate(Order.VALUES, LANES * count);
      for (int k = 0; k < count; k++) {
        int index = first + k;
        sum += (index > from ? gap(index) : 0) + stages(index, LANES * k);
        sum += layout.continuous ? 0 : row(index, LANES * k + ROW);
        if (!Double.isFinite(sum)) {
          failedAt = index;
          return Double.POSITIVE_INFINITY;
        }
      }
    }
    for (int i = 0; end != null && i < layout.n; i++) {
      double work = endCostate[i] * (end[i] - chain.last().point[layout.end(i)]);
      sum += work + PENALTY * Math.abs(work);
    }
    return sum;
  }

  private double charge(int index, int multiplier, double defect) {
    if (newton == null) {
      return 0 * defect;
    }
    return newton.target(index, multiplier) * defect
        + PENALTY * newton.largest(index, multiplier) * Math.abs(defect);
  }

  private double arrival(int index) {
    ArrivalCost before = chain.before(index);
    double[] point = chain.get(index).point;
    int n = layout.n;
    double sum = 0;
    for (int j = 0; j < n; j++) {
      double eta = point[layout.whitened() + j];

      sum += (before.pivot(j) < 0 ? -0.5 : 0.5) * eta * eta;
    }
    before.unwhiten(point, layout.whitened(), start);
    for (int i = 0; i < n; i++) {
      sum += charge(index, layout.startCostate() + i, point[i] - start[i]);
    }
    return sum;
  }

  private double gap(int index) {
    double[] point = chain.get(index).point;
    double[] previous = chain.get(index - 1).point;
    double sum = 0;
    for (int i = 0; i < layout.n; i++) {
      double gap = point[i] - previous[layout.end(i)];
      sum += charge(index, layout.startCostate() + i, gap);
    }
    return sum;
  }

  private double stages(int index, int lane) {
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
        defects += charge(index, layout.costate(stage) + i, defect);
      }
      total += Radau.WEIGHT[stage] * (step.h * energy / 2 + defects);
    }
    return total;
  }

  /**
   * Returns the row's misfit. Beyond the residuals that the step expects it grows only linearly, so
   * that a very precise reading acts like one more equation and does not block curved steps.
   */
  private double row(int index, int lane) {
    Step step = chain.get(index);
    double sum = 0;
    for (int j = 0; j < layout.r; j++) {
      if (step.reads(j)) {
        double std = Math.sqrt(step.interval.variance()[j]);
        double miss = Math.abs(chain.model.residual(j, step.interval.row()[j], lane)) / std;
        double knee =
            newton == null ? miss : KNEE * newton.largest(index, layout.multiplier(0) + j) * std;
        sum += miss <= knee ? miss * miss / 2 : knee * (miss - knee / 2);
      }
    }
    return sum;
  }
}
