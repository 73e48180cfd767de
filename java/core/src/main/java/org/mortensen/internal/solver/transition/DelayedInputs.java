package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Delays;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.record.InputHistory;

/**
 * The inputs with an estimated dead time d, within one step. Their jumps and corners move with d,
 * so no mesh can end at them. Instead the stages see the projection of u(t - d) on Legendre
 * polynomials of half the scheme's order. A rate that is linear in u then keeps about that order,
 * and has derivatives in d. A workspace: not thread-safe.
 */
final class DelayedInputs {
  private final Delays delays;
  private final Evaluator evaluator;
  private final int visible;

  /** [input][derivative in d, over its factorial][degree]. */
  private final double[][][] coefficients;

  private double[] legendre = new double[0];
  private @Nullable Step step;
  private @Nullable Scheme scheme;
  private double @Nullable [] state;

  DelayedInputs(Model model) {
    delays = model.variables().experiment().delays();
    evaluator = Objects.requireNonNull(delays.function()).evaluator(1);
    visible = model.inputs();
    coefficients = new double[delays.estimated().length][][];
  }

  /** Writes their values at a fraction of a step, and the further inputs of {@link Delays}. */
  void write(Step over, Scheme by, double[] start, double fraction, double[] inputs) {
    if (!over.equals(step) || !by.equals(scheme) || start != state) {
      step = over;
      scheme = by;
      state = start;
      evaluator.load(0, 0, new double[0], start, start.length);
      evaluator.evaluate(Order.VALUES, 1);
      legendre = new double[by.degree() + 3];
      Arrays.setAll(coefficients, k -> project(over, k, by.degree() + 1));
    }
    tabulate(2 * fraction - 1);
    for (int k = 0; k < coefficients.length; k++) {
      inputs[delays.estimated()[k]] = sum(coefficients[k][0]);
      inputs[visible + 3 * k] = evaluator.values()[k][0];
      inputs[visible + 3 * k + 1] = sum(coefficients[k][1]);
      inputs[visible + 3 * k + 2] = sum(coefficients[k][2]);
    }
  }

  private double sum(double[] series) {
    double sum = 0;
    for (int j = 0; j < series.length; j++) {
      sum += series[j] * legendre[j];
    }
    return sum;
  }

  private double[][] project(Step over, int number, int terms) {
    Interval interval = over.interval();
    InputHistory history = interval.forcing().history(delays.estimated()[number]);
    double delay = evaluator.values()[number][0];
    double from = over.startTime() - delay;
    double to = over.endTime() - delay;
    double half = (to - from) / 2;
    double[][] series = new double[3][terms];
    double slope = history.slopeBefore(from);
    series[0][0] = history.before(from) + slope * half;
    series[1][0] = -slope;
    if (terms > 1) {
      series[0][1] = slope * half;
    }
    history.knots(
        from,
        to,
        (time, jump, bend) -> addKnot((time - from) / half - 1, jump, bend * half, half, series));
    return series;
  }

  /** Adds a step and a ramp that begin at x in [-1, 1], which d moves at a rate of 1 / half. */
  private void addKnot(double x, double jump, double bend, double half, double[][] series) {
    tabulate(x);
    double slope = 0;
    for (int j = 0; j < series[0].length; j++) {
      double norm = j + 0.5;
      double twice =
          j == 0 ? (1 - x) * (1 - x) / 2 : (tail(j - 1, x) - tail(j + 1, x)) / (2 * j + 1);
      series[0][j] += norm * (jump * tail(j, x) + bend * twice);
      series[1][j] -= norm * (jump * legendre[j] + bend * tail(j, x)) / half;
      series[2][j] += norm * (bend * legendre[j] - jump * slope) / (2 * half * half);
      slope = (j + 1) * legendre[j] + x * slope;
    }
  }

  /** Returns the integral of P_j from the tabulated x to 1. */
  private double tail(int j, double x) {
    return j == 0 ? 1 - x : (legendre[j - 1] - legendre[j + 1]) / (2 * j + 1);
  }

  private void tabulate(double x) {
    legendre[0] = 1;
    legendre[1] = x;
    for (int j = 1; j + 1 < legendre.length; j++) {
      legendre[j + 1] = ((2 * j + 1) * x * legendre[j] - j * legendre[j - 1]) / (j + 1);
    }
  }
}
