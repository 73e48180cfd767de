package org.mortensen.internal.openloop;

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
    for (int j = 0; j < STENCIL; j++) {
      double above = 1;
      double below = 1;
      for (int l = 0; l < STENCIL; l++) {
        if (l != j) {
          above *= position - first - l;
          below *= j - l;
        }
      }
      double weight = above / below;
      int from = (first + j) * n;
      for (int i = 0; i < n; i++) {
        state[offset + i] = (j == 0 ? 0 : state[offset + i]) + weight * states[from + i];
        costate[offset + i] = (j == 0 ? 0 : costate[offset + i]) + weight * costates[from + i];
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
