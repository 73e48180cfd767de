package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.LAST;
import static org.mortensen.internal.solver.sequential.Radau.STAGES;

import java.util.Optional;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Order;

/** The model at the stages and rows of a batch of steps, evaluated together. */
final class StageValues {
  /** A step's lanes are its stages and then its row. */
  static final int ROW = STAGES;

  static final int LANES = STAGES + 1;

  /** How many steps fit in a batch. */
  final int capacity;

  /** The results, as [component][lane]. */
  final double[][] values;

  final double[][] jacobian;
  final double[][] hessian;

  /** The arguments, for callers that set a lane themselves. */
  final double[] time;

  final double[][] point;
  final double[][] inputs;
  final double[][] weights;

  private final Layout layout;
  private final Evaluator evaluator;

  StageValues(Layout layout) {
    this.layout = layout;
    capacity = Math.max(1, Math.min(32, layout.model.preferredLanes() / LANES));
    evaluator = layout.model.evaluator(capacity * LANES);
    values = evaluator.values();
    jacobian = evaluator.jacobian();
    hessian = evaluator.hessian();
    time = evaluator.time();
    point = evaluator.point();
    inputs = evaluator.inputs();
    weights = evaluator.weights();
  }

  /** Sets the arguments of the four lanes from {@code lane} on to a step's point. */
  void load(Step step, int lane) {
    double[] p = step.point;
    int d = layout.d;
    for (int i = 0; i < d; i++) {
      spread(p, layout.state(0) + i, d, point[i], lane);
    }
    for (int i = d; i < layout.n; i++) {
      spread(p, i, 0, point[i], lane);
    }
    for (int j = 0; j < layout.m; j++) {
      spread(p, layout.disturbance(0) + j, layout.m, point[layout.n + j], lane);
    }
    for (int j = 0; j < layout.inputs; j++) {
      spread(step.signals, j, step.signals.length / STAGES, inputs[j], lane);
      if (step.last) {
        inputs[j][lane + ROW] = step.interval.rowInputs()[j];
      }
    }
    for (int stage = 0; stage < STAGES; stage++) {
      time[lane + stage] = step.time(stage);
    }
    time[lane + ROW] = step.last ? step.interval.end() : time[lane + LAST];
  }

  private static void spread(double[] from, int at, int stride, double[] lanes, int lane) {
    lanes[lane] = from[at];
    lanes[lane + 1] = from[at + stride];
    lanes[lane + LAST] = from[at + 2 * stride];
    lanes[lane + ROW] = from[at + 2 * stride];
  }

  /** Weights the rates and outputs so that the Hessian is that of the step's Lagrangian. */
  void weigh(Step step, int lane) {
    double[] p = step.point;
    int n = layout.n;
    for (int stage = 0; stage < STAGES; stage++) {
      double weight = -step.curvature * step.h * Radau.WEIGHT[stage];
      for (int i = 0; i < layout.d; i++) {
        weights[i][lane + stage] = weight * p[layout.costate(stage) + i];
      }
      for (int j = 0; j < layout.r; j++) {
        weights[n + j][lane + stage] =
            layout.continuous ? weight * p[layout.multiplier(stage) + j] : 0;
      }
    }
    for (int j = 0; !layout.continuous && j < layout.r; j++) {
      weights[n + j][lane + ROW] = -step.curvature * p[layout.multiplier(0) + j];
    }
  }

  void evaluate(Order order, int lanes) {
    evaluator.evaluate(order, lanes);
  }

  /** Returns by how much a state misses its collocation equation at an evaluated stage. */
  double defect(Step step, int lane, int stage, int state) {
    double[] p = step.point;
    double[] slope = Radau.SLOPE[stage];
    int at = layout.state(0) + state;
    return slope[0] * (p[at] - p[state])
        + slope[1] * (p[at + layout.d] - p[state])
        + slope[2] * (p[at + 2 * layout.d] - p[state])
        - step.h * values[state][lane + stage];
  }

  /** Returns measured minus predicted for an output in an evaluated lane. */
  double residual(int output, double measured, int lane) {
    return layout.variables.residual(output, measured, values[layout.n + output][lane]);
  }

  /** Names the expression that is not finite at a step's point, if there is one. */
  Optional<String> explain(Step step, Order order) {
    load(step, 0);
    double[] z = new double[point.length];
    double[] u = new double[inputs.length];
    for (int lane = 0; lane < LANES; lane++) {
      boolean finite = true;
      for (int i = 0; i < z.length; i++) {
        z[i] = point[i][lane];
        finite &= Double.isFinite(z[i]);
      }
      for (int j = 0; j < u.length; j++) {
        u[j] = inputs[j][lane];
      }
      Optional<String> found =
          finite ? layout.model.explainNonFinite(time[lane], z, u, order) : Optional.empty();
      if (found.isPresent()) {
        return found;
      }
    }
    return Optional.empty();
  }
}
