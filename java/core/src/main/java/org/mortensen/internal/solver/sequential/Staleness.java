package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.StageValues.LANES;
import static org.mortensen.internal.solver.sequential.StageValues.ROW;

import java.util.Arrays;
import org.mortensen.internal.model.Order;

/**
 * Cheap signs of how much a new row has outdated the linearisations before it. Their sums over the
 * rows are the clocks by which each {@link Window} predicts its error.
 */
final class Staleness {
  static final int CLOCKS = 3;

  /**
   * The last row's share of each clock: one plus its mean squared innovation; the nonlinearity that
   * its update met; and the squared move of the estimated parameters, in their prior std.
   */
  final double[] ticks = new double[CLOCKS];

  /** By what part the update changed the last step's linearisation; infinite if it is undefined. */
  double bend;

  /** The largest move of the update, relative to the scales. */
  double move;

  private final Chain chain;
  private final Layout layout;
  private final Scales scales;
  private final double[] spread;
  private final double[] costate;

  Staleness(Chain chain, Scales scales) {
    this.chain = chain;
    this.scales = scales;
    layout = chain.layout;
    spread = new double[layout.n + layout.m];
    costate = new double[layout.n];
  }

  /** Measures the update that the chain's last step has just made. */
  void measure(double[] innovations) {
    Step step = chain.last();
    double squares = 0;
    for (int j = 0; !layout.continuous && j < layout.r; j++) {
      squares += step.reads(j) ? innovations[j] * innovations[j] / layout.r : 0;
    }
    double inStd = 0;
    move = 0;
    ticks[2] = 0;
    for (int i = 0; i < layout.n; i++) {
      double value = step.after.centre[i];
      double change = Math.abs(value - step.point[layout.end(i)]);
      double std = step.after.std(i);
      spread[i] = scales.spread(i, value, std);
      inStd += change / spread[i];
      move = Math.max(move, change / scales.scale(i, value, std));
      if (i >= layout.d) {
        double relative = change / layout.variables.std()[i];
        ticks[2] += relative * relative;
      }
    }
    bend = layout.hessianRow.length == 0 ? 0 : bend(step, chain.factors(chain.size() - 1));
    bend = chain.endsOnARidge() ? Double.POSITIVE_INFINITY : bend;
    ticks[0] = 1 + squares;
    ticks[1] = bend * (bend + inStd);
  }

  /** Sums the changes of the Jacobian and the new second derivatives, in units of the std. */
  private double bend(Step step, StepFactors factors) {
    StageValues model = chain.model;
    double length = step.interval.length();
    for (int j = 0; j < layout.m; j++) {
      spread[layout.n + j] =
          length == 0 ? 0 : layout.variables.disturbanceStd()[j] / Math.sqrt(length);
    }
    evaluateAtEstimate(step, factors);
    double sum = 0;
    for (int e = 0; e < layout.jacobianRow.length; e++) {
      int i = layout.jacobianRow[e];
      double weight = i < layout.n ? length / spread[i] : precision(step, i - layout.n);
      double change = Math.abs(model.jacobian[e][0] - factors.jacobian[LANES * e + ROW]);
      sum += weight == 0 ? 0 : weight * change * spread[layout.jacobianColumn[e]];
    }
    for (int e = 0; e < layout.hessianRow.length; e++) {
      double entry = Math.abs(model.hessian[e][0]);
      sum += entry * spread[layout.hessianRow[e]] * spread[layout.hessianColumn[e]];
    }
    for (int i = 0; i < layout.d; i++) {
      sum += 0 * model.values[i][0];
    }
    return Double.isNaN(sum) ? Double.POSITIVE_INFINITY : sum;
  }

  /** Returns one over the std of an output's data in the last interval. */
  private double precision(Step step, int output) {
    if (layout.continuous) {
      return Math.sqrt(step.interval.length()) / layout.variables.outputStd()[output];
    }
    return step.reads(output) ? 1 / Math.sqrt(step.interval.variance()[output]) : 0;
  }

  private void evaluateAtEstimate(Step step, StepFactors factors) {
    StageValues model = chain.model;
    Interval interval = step.interval;
    Arrays.fill(costate, 0);
    for (int j = 0; j < layout.r; j++) {
      double mu = 0;
      if (layout.continuous) {
        double precision = precision(step, j);
        mu = factors.residuals[Radau.LAST * layout.r + j] * precision * precision;
      } else if (step.reads(j)) {
        mu = factors.surprises[j];
      }
      model.weights[layout.n + j][0] = mu;
      for (int e = layout.outputEntry[j]; mu != 0 && e < layout.outputEntry[j + 1]; e++) {
        costate[layout.jacobianColumn[e]] += mu * factors.jacobian[LANES * e + ROW];
      }
    }
    model.time[0] = interval.end();
    for (int i = 0; i < layout.n; i++) {
      model.point[i][0] = step.after.centre[i];
      model.weights[i][0] = i < layout.d ? interval.length() * costate[i] : 0;
    }
    for (int j = 0; j < layout.m; j++) {
      model.point[layout.n + j][0] = 0;
    }
    for (int j = 0; j < layout.inputs; j++) {
      model.inputs[j][0] = interval.rowInputs()[j];
    }
    model.evaluate(Order.HESSIAN, 1);
  }
}
