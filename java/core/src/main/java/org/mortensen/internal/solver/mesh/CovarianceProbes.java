package org.mortensen.internal.solver.mesh;

import java.util.Arrays;
import java.util.Random;
import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.transition.Crossing;
import org.mortensen.internal.solver.transition.Element;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.support.linear.Dense;

/**
 * Measures the error of a predicted covariance on a few costates of random signs, as in
 * Hutchinson's estimator. A finer scheme then carries those few columns in place of all 2 n.
 */
record CovarianceProbes(Lineariser lineariser, ErrorScale scale) {
  /** The mean square of so many is rarely off by a factor of 4, and they fill a register tile. */
  private static final int PROBES = 8;

  /** Below this size the model costs more than the columns do. */
  static final int FEWEST_STATES = 8 * PROBES;

  /**
   * Returns half the largest 2-norm of a row of the error, in units of the std values. That bounds
   * the error of each std and half that of each correlation.
   *
   * @param start the covariance that has taken in the element's information
   * @param predicted what the element makes of it
   * @param finer the explicit step with finer schemes
   */
  double error(
      Covariance start, Element element, Covariance predicted, Crossing finer, double[] end) {
    int n = end.length;
    double[] std = predicted.std();
    double[] units = new double[n];
    Arrays.setAll(units, i -> scale.spread(i, end[i], std[i]));
    double[] columns = probes(start, element, units);
    lineariser.transitions.carry(finer, columns);

    double[] squares = new double[n];
    double[] costate = new double[n];
    for (int probe = 0; probe < PROBES; probe++) {
      for (int i = 0; i < n; i++) {
        costate[i] = columns[(n + i) * PROBES + probe];
      }
      double[] foreseen = predicted.times(costate);
      for (int i = 0; i < n; i++) {
        squares[i] += Math.pow((columns[i * PROBES + probe] - foreseen[i]) / units[i], 2);
      }
    }
    double error = Math.sqrt(Arrays.stream(squares).max().orElseThrow() / PROBES) / 2;
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }

  /** Returns moves along the start's arrival cost that end with costates of one over the units. */
  private double[] probes(Covariance start, Element element, double[] units) {
    Dense dense = lineariser.dynamics.dense;
    int n = dense.n;
    Random signs = new Random(0);
    double[] columns = new double[2 * n * PROBES];
    double[] last = new double[n];
    double[] information = element.information();
    for (int probe = 0; probe < PROBES; probe++) {
      Arrays.setAll(last, i -> (signs.nextBoolean() ? 1 : -1) / units[i]);
      double[] costate = new double[n];
      dense.addProduct(1, element.flow(), last, costate);
      double[] state = start.times(costate);
      if (information != null) {
        dense.addProduct(-1, information, state, costate);
      }
      for (int i = 0; i < n; i++) {
        columns[i * PROBES + probe] = state[i];
        columns[(n + i) * PROBES + probe] = costate[i];
      }
    }
    return columns;
  }
}
