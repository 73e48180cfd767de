package org.mortensen.internal.openloop;

/** A state and a costate at each node, as the solvers update them. */
final class Iterate {
  private final NodeRows stateRows;
  private final NodeRows costateRows;
  private int steps;

  double[][] x = {};
  double[][] lambda = {};

  Iterate(int states) {
    stateRows = new NodeRows(states);
    costateRows = new NodeRows(states);
  }

  void set(Path path, Mesh mesh) {
    resize(mesh.steps());
    for (int k = 0; k <= steps; k++) {
      path.interpolate(mesh.times()[k], x[k], lambda[k], 0);
    }
  }

  void set(Iterate other) {
    resize(other.steps);
    NodeRows.copy(other.x, x, steps);
    NodeRows.copy(other.lambda, lambda, steps);
  }

  /** Sets this to origin + share * (dx, dlambda). */
  void set(Iterate origin, double share, double[][] dx, double[][] dlambda) {
    resize(origin.steps);
    for (int k = 0; k <= steps; k++) {
      move(origin.x[k], share, dx[k], x[k]);
      move(origin.lambda[k], share, dlambda[k], lambda[k]);
    }
  }

  Path toPath(TimeGrid grid) {
    int n = x[0].length;
    double[] states = new double[(steps + 1) * n];
    double[] costates = new double[states.length];
    for (int k = 0; k <= steps; k++) {
      System.arraycopy(x[k], 0, states, k * n, n);
      System.arraycopy(lambda[k], 0, costates, k * n, n);
    }
    return new Path(grid, states, costates);
  }

  void resize(int newSteps) {
    steps = newSteps;
    x = stateRows.upTo(steps);
    lambda = costateRows.upTo(steps);
  }

  private static void move(double[] from, double share, double[] by, double[] to) {
    for (int i = 0; i < to.length; i++) {
      to[i] = from[i] + share * by[i];
    }
  }
}
