package org.mortensen.internal.solver.bdf4;

/** Two vectors at each node: a state and a costate, or changes or residuals of those. */
final class Iterate {
  private NodeRows stateRows;
  private NodeRows costateRows;
  private int steps;

  double[][] x = {};
  double[][] lambda = {};

  Iterate(int states) {
    stateRows = new NodeRows(states);
    costateRows = new NodeRows(states);
  }

  int steps() {
    return steps;
  }

  void resize(int newSteps) {
    steps = newSteps;
    x = stateRows.upTo(steps);
    lambda = costateRows.upTo(steps);
  }

  void set(Path path, Mesh mesh) {
    resize(mesh.steps());
    for (int k = 0; k <= steps; k++) {
      path.interpolate(mesh.times()[k], x[k], lambda[k], 0);
    }
  }

  /** Sets this to origin + share * change. */
  void set(Iterate origin, double share, Iterate change) {
    resize(origin.steps);
    for (int k = 0; k <= steps; k++) {
      move(origin.x[k], share, change.x[k], x[k]);
      move(origin.lambda[k], share, change.lambda[k], lambda[k]);
    }
  }

  void set(Iterate other) {
    resize(other.steps);
    for (int k = 0; k <= steps; k++) {
      System.arraycopy(other.x[k], 0, x[k], 0, x[k].length);
      System.arraycopy(other.lambda[k], 0, lambda[k], 0, x[k].length);
    }
  }

  /** Takes over another's contents without copying, and leaves it with arbitrary ones. */
  void take(Iterate other) {
    NodeRows states = stateRows;
    NodeRows costates = costateRows;
    stateRows = other.stateRows;
    costateRows = other.costateRows;
    other.stateRows = states;
    other.costateRows = costates;
    resize(other.steps);
    other.resize(steps);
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

  private static void move(double[] from, double share, double[] by, double[] to) {
    for (int i = 0; i < to.length; i++) {
      to[i] = from[i] + share * by[i];
    }
  }
}
