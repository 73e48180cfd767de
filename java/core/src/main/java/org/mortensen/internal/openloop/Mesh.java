package org.mortensen.internal.openloop;

import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;

/** A time grid with the signals at its nodes. Arrays are indexed by node. */
record Mesh(TimeGrid grid, double[] times, double[] h, double[][] inputs, double[][] outputs) {
  static Mesh of(TimeGrid grid, Model model, Signals signals) {
    int nodes = grid.steps() + 1;
    double[] times = new double[nodes];
    double[] h = new double[nodes];
    double[][] inputs = new double[nodes][model.inputs()];
    double[][] outputs = new double[nodes][model.outputs()];
    for (int k = 0; k < nodes; k++) {
      times[k] = grid.time(k);
      h[k] = grid.step(k);
      signals.inputs(times[k], inputs[k]);
      signals.outputs(times[k], outputs[k]);
    }
    return new Mesh(grid, times, h, inputs, outputs);
  }

  int steps() {
    return grid.steps();
  }
}
