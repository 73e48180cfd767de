package org.mortensen.internal.sequential;

import static org.mortensen.internal.sequential.Radau.LAST;
import static org.mortensen.internal.sequential.Radau.STAGES;

import java.util.Arrays;
import org.mortensen.internal.model.Order;

/**
 * By how much a step's cubic misses the model at the step's start, where no stage lies. It is of
 * order h^4 on a smooth path, so it is a cheap sign of a kink, a jump or a fast transient.
 */
final class StartDefect {
  private static final double[] VALUE = {
    Radau.quadratic(0, 0), Radau.quadratic(1, 0), Radau.quadratic(2, 0)
  };

  private static final double[] SLOPE = {
    VALUE[0] / Radau.NODE[0], VALUE[1] / Radau.NODE[1], VALUE[2] / Radau.NODE[2]
  };

  /** The rates at the start of the step that was last given to {@link #evaluate}. */
  final double[] rates;

  private final Chain chain;
  private final Layout layout;
  private final Scales scales;
  private final double[] inputs;
  private final double[] stages;

  StartDefect(Chain chain, Scales scales) {
    this.chain = chain;
    this.scales = scales;
    layout = chain.layout;
    rates = new double[layout.d];
    inputs = new double[layout.inputs];
    stages = new double[STAGES * layout.d];
  }

  void evaluate(Step step) {
    StageValues model = chain.model;
    model.time[0] = step.interval.inside(step.offset);
    if (layout.inputs > 0) {
      step.interval.forcing().inputs(model.time[0], inputs);
    }
    for (int j = 0; j < layout.inputs; j++) {
      model.inputs[j][0] = inputs[j];
    }
    for (int i = 0; i < layout.n; i++) {
      model.point[i][0] = step.point[i];
    }
    for (int j = 0; j < layout.m; j++) {
      double v = 0;
      for (int stage = 0; stage < STAGES; stage++) {
        v += VALUE[stage] * step.point[layout.disturbance(stage) + j];
      }
      model.point[layout.n + j][0] = v;
    }
    model.evaluate(Order.VALUES, 1);
    for (int i = 0; i < layout.d; i++) {
      rates[i] = model.values[i][0];
    }
  }

  /** Returns the defect of an evaluated and swept step, relative to the scales. */
  double of(Step step) {
    double largest = 0;
    for (int i = 0; i < layout.d; i++) {
      largest = Math.max(largest, Math.abs(component(step, i)) / scale(step, i));
    }
    return largest;
  }

  /**
   * Returns the error from a jump just after a step's start, which neither the step's stages nor
   * its halves' would see. Such a jump shows as a defect that halving does not cut 16-fold.
   *
   * @param half the step's first half, which was the last to be swept
   */
  double ofJump(Step step, Step half) {
    evaluate(step);
    if (!(of(half) > of(step) / 4)) {
      return 0;
    }
    Arrays.fill(stages, 0);
    for (int i = 0; i < layout.d; i++) {
      stages[STAGES * i] = component(half, i);
    }
    chain.latestFactors(half).stages.solve(stages);
    double largest = 0;
    for (int i = 0; i < layout.d; i++) {
      largest = Math.max(largest, Math.abs(stages[STAGES * i + LAST]) / scale(step, i));
    }
    return Radau.NODE[0] * largest;
  }

  private double component(Step step, int state) {
    double defect = step.h * rates[state];
    for (int stage = 0; stage < STAGES; stage++) {
      defect -= SLOPE[stage] * (step.point[layout.state(stage) + state] - step.point[state]);
    }
    return defect;
  }

  private double scale(Step step, int state) {
    return scales.scale(state, step.point[layout.end(state)], step.after.std(state));
  }
}
