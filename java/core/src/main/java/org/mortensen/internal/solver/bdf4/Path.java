package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;

/** A state and a costate (the gradient of V along the path) at each node: [node * n + state]. */
public record Path(TimeGrid grid, double[] states, double[] costates) {
  private static final int STENCIL = 6;

  /** Returns the path that rests in one state, with no costate. */
  public static Path constant(double start, double end, double[] state) {
    double[] states = new double[(TimeGrid.MIN_STEPS + 1) * state.length];
    Arrays.setAll(states, i -> state[i % state.length]);
    return new Path(
        new TimeGrid(start, end, TimeGrid.MIN_STEPS, 0), states, new double[states.length]);
  }

  public double[] stateAt(double time) {
    double[] state = new double[dimension()];
    interpolate(time, state, new double[state.length], 0);
    return state;
  }

  public int dimension() {
    return states.length / (grid.steps() + 1);
  }

  /** Writes the state and costate at a time, from {@code offset} on. Constant past the ends. */
  public void interpolate(double time, double[] state, double[] costate, int offset) {
    int n = dimension();
    double position = grid.position(time);
    int first = Math.max(0, Math.min(grid.steps() + 1 - STENCIL, (int) position - STENCIL / 2 + 1));
    // Lagrange's weights on six equally spaced nodes.
    double a = position - first;
    double ab = a * (a - 1);
    double cd = (a - 2) * (a - 3);
    double ef = (a - 4) * (a - 5);
    double w0 = (a - 1) * cd * ef * (-1.0 / 120);
    double w1 = a * cd * ef * (1.0 / 24);
    double w2 = ab * (a - 3) * ef * (-1.0 / 12);
    double w3 = ab * (a - 2) * ef * (1.0 / 12);
    double w4 = ab * cd * (a - 5) * (-1.0 / 24);
    double w5 = ab * cd * (a - 4) * (1.0 / 120);
    for (int part = 0; part < 2; part++) {
      double[] y = part == 0 ? states : costates;
      double[] out = part == 0 ? state : costate;
      for (int i = 0, at = first * n; i < n; i++, at++) {
        out[offset + i] =
            w0 * y[at]
                + w1 * y[at + n]
                + w2 * y[at + 2 * n]
                + w3 * y[at + 3 * n]
                + w4 * y[at + 4 * n]
                + w5 * y[at + 5 * n];
      }
    }
  }

  /** Returns this path on another grid. */
  public Path on(TimeGrid other) {
    if (other.equals(grid)) {
      return this;
    }
    int n = dimension();
    double[] x = new double[(other.steps() + 1) * n];
    double[] lambda = new double[x.length];
    for (int k = 0; k <= other.steps(); k++) {
      interpolate(other.time(k), x, lambda, k * n);
    }
    return new Path(other, x, lambda);
  }
}
