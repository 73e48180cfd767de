package org.mortensen.internal.solver.bdf4;

import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;

/**
 * A time grid with the signals at its nodes: [channel][node].
 *
 * @param h dt/dk at each node
 * @param hasGaps whether any output is missing anywhere
 */
record Mesh(
    TimeGrid grid,
    double[] times,
    double[] h,
    double[][] inputs,
    double[][] outputs,
    boolean hasGaps) {
  static Mesh of(TimeGrid grid, Model model, Signals signals) {
    int nodes = grid.steps() + 1;
    double[] times = new double[nodes];
    double[] h = new double[nodes];
    double[][] inputs = new double[model.inputs()][nodes];
    double[][] outputs = new double[model.outputs()][nodes];
    double[] u = new double[inputs.length];
    double[] y = new double[outputs.length];
    boolean gaps = false;
    for (int k = 0; k < nodes; k++) {
      times[k] = grid.time(k);
      h[k] = grid.step(k);
      signals.inputs(times[k], u);
      signals.outputs(times[k], y);
      for (int i = 0; i < u.length; i++) {
        inputs[i][k] = u[i];
      }
      for (int i = 0; i < y.length; i++) {
        outputs[i][k] = y[i];
        gaps |= Double.isNaN(y[i]);
      }
    }
    return new Mesh(grid, times, h, inputs, outputs, gaps);
  }

  int steps() {
    return grid.steps();
  }
}
