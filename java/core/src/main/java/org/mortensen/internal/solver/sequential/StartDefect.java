package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.LAST;
import static org.mortensen.internal.solver.sequential.Radau.STAGES;

import java.util.Arrays;
import org.mortensen.internal.model.Order;

/**
 * By how much the rates at a step's stages, extrapolated, miss the rate at its start, times h. It
 * is of order h^4 on a smooth path, so it is a cheap sign of a kink, a jump or a fast transient.
 */
final class StartDefect {
  private static final double[] VALUE = {
    Radau.quadratic(0, 0), Radau.quadratic(1, 0), Radau.quadratic(2, 0)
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

  /** Evaluates the rates at a step's start, and if asked those at its stages. */
  void evaluate(Step step, boolean withStages) {
    StageValues model = chain.model;
    int lane = withStages ? STAGES : 0;
    if (withStages) {
      model.load(step, 0);
    }
    model.time[lane] = step.interval.inside(step.offset);
    if (layout.inputs > 0) {
      step.interval.forcing().inputs(model.time[lane], inputs);
    }
    for (int j = 0; j < layout.inputs; j++) {
      model.inputs[j][lane] = inputs[j];
    }
    for (int i = 0; i < layout.n; i++) {
      model.point[i][lane] = step.point[i];
    }
    for (int j = 0; j < layout.m; j++) {
      double v = 0;
      for (int stage = 0; stage < STAGES; stage++) {
        v += VALUE[stage] * step.point[layout.disturbance(stage) + j];
      }
      model.point[layout.n + j][lane] = v;
    }
    model.evaluate(Order.VALUES, lane + 1);
    for (int i = 0; i < layout.d; i++) {
      rates[i] = model.values[i][lane];
    }
  }

  /** Returns the relative defect of a swept step, whose stages were the last to be evaluated. */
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
   * @param whole the defect of the whole step
   */
  double ofJump(Step half, double whole) {
    if (!(of(half) > whole / 4)) {
      return 0;
    }
    Arrays.fill(stages, 0);
    for (int i = 0; i < layout.d; i++) {
      stages[STAGES * i] = component(half, i);
    }
    chain.latestFactors(half).stages.solve(stages);
    double largest = 0;
    for (int i = 0; i < layout.d; i++) {
      largest = Math.max(largest, Math.abs(stages[STAGES * i + LAST]) / scale(half, i));
    }
    return Radau.NODE[0] * largest;
  }

  private double component(Step step, int state) {
    double defect = rates[state];
    for (int stage = 0; stage < STAGES; stage++) {
      defect -= VALUE[stage] * chain.model.values[state][stage];
    }
    return step.h * defect;
  }

  private double scale(Step step, int state) {
    return scales.scale(state, step.point[layout.end(state)], step.after.std(state));
  }
}
