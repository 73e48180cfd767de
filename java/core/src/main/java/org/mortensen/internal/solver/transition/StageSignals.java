package org.mortensen.internal.solver.transition;

import java.util.Arrays;

/**
 * The signals at the stages of one step.
 *
 * @param rows for each stage t, the inputs, and where sampling is continuous the readings. Equal
 *     ones, as of held inputs, are one array.
 * @param hasGaps whether a reading is missing
 */
record StageSignals(Tableau tableau, double[][] rows, boolean hasGaps) {
  static StageSignals of(Step step, Tableau tableau, Dynamics dynamics) {
    double[] inputs = new double[dynamics.model.inputs()];
    double[] readings = new double[dynamics.continuous ? dynamics.model.outputs() : 0];
    double[][] rows = new double[tableau.stages][];
    boolean gaps = false;
    for (int s = 0; s < tableau.stages; s++) {
      double time = step.time(tableau.nodes[s]);
      double[] row = new double[1 + inputs.length + readings.length];
      row[0] = dynamics.readsTime ? time : 0;
      if (inputs.length > 0) {
        step.interval().forcing().inputs(time, inputs);
        System.arraycopy(inputs, 0, row, 1, inputs.length);
      }
      if (dynamics.continuous) {
        step.interval().forcing().outputs(time, readings);
      }
      for (int j = 0; j < readings.length; j++) {
        row[1 + inputs.length + j] = readings[j];
        gaps |= Double.isNaN(readings[j]);
      }
      rows[s] = s > 0 && Arrays.equals(row, rows[s - 1]) ? rows[s - 1] : row;
    }
    return new StageSignals(tableau, rows, gaps);
  }
}
