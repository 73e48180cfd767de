package org.mortensen.internal.support.ode;

import java.util.Optional;

/**
 * Extrapolated linearly implicit Euler steps, for stiff equations (Hairer and Wanner, Solving
 * Ordinary Differential Equations II, section IV.9). They keep their order with any Jacobian.
 */
final class Extrapolation {
  /** The highest order. Beyond it, the harmonic sequence magnifies rounding above 1e-12. */
  private static final int COLUMNS = 8;

  /** Two lower orders may agree by chance. */
  private static final int FEWEST_COLUMNS = 3;

  private static final int MOST_STEPS = 200_000;

  private final StiffField field;
  private final double tolerance;
  private final double[] scale;
  private double length;
  private int steps;

  /** The time that the last call reached. */
  double time;

  /** Starts at a time, with a first step of some length. Errors count as in {@link Integrator}. */
  Extrapolation(StiffField field, double tolerance, double[] scale, double time, double length) {
    this.field = field;
    this.tolerance = Math.max(tolerance, 1e-12);
    this.scale = scale;
    this.time = time;
    this.length = length;
  }

  /** Returns the state at a later time, before which the field is smooth; nothing if it fails. */
  Optional<double[]> advance(double[] initial, double to) {
    double[] state = initial;
    while (time < to) {
      StiffField.Jacobian jacobian = field.linearise(time, state);
      Optional<double[]> reached = Optional.empty();
      while (reached.isEmpty()) {
        double end = time + 1.1 * length >= to ? to : time + length;
        if (!(end > time) || ++steps > MOST_STEPS) {
          return Optional.empty();
        }
        reached = step(jacobian, state, end);
      }
      state = reached.get();
    }
    return Optional.of(state);
  }

  /** Tries a step, and sets the next one's length by the order that this one needed. */
  private Optional<double[]> step(StiffField.Jacobian jacobian, double[] state, double end) {
    double[][] table = new double[COLUMNS][];
    for (int j = 1; j <= COLUMNS; j++) {
      table[j - 1] = euler(jacobian, state, end, j);
      for (int k = j - 1; k > 0; k--) {
        for (int i = 0; i < state.length; i++) {
          table[k - 1][i] = table[k][i] + (table[k][i] - table[k - 1][i]) * k / (j - k);
        }
      }
      if (j >= FEWEST_COLUMNS && agree(table[0], table[1])) {
        length = j == COLUMNS ? 0.8 * (end - time) : j == COLUMNS - 1 ? length : longer(end);
        time = end;
        return Optional.of(table[0]);
      }
    }
    length = (end - time) / 3;
    return Optional.empty();
  }

  private double longer(double end) {
    return Math.max(length, 2 * (end - time));
  }

  private double[] euler(StiffField.Jacobian jacobian, double[] from, double end, int count) {
    double step = (end - time) / count;
    double[] state = from.clone();
    double[] rate = new double[state.length];
    for (int k = 1; k <= count; k++) {
      field.rate(Math.min(time + k * step, Math.nextDown(end)), state, rate);
      jacobian.solve(step, rate);
      for (int i = 0; i < state.length; i++) {
        state[i] += step * rate[i];
      }
    }
    return state;
  }

  private boolean agree(double[] best, double[] second) {
    double sum = 0;
    for (int i = 0; i < best.length; i++) {
      double error = (best[i] - second[i]) / (Math.abs(best[i]) + scale[i]);
      sum += error * error;
    }
    return sum <= best.length * tolerance * tolerance;
  }
}
