package org.mortensen.internal.solver.cost;

import java.util.Arrays;

/**
 * The readings at one time.
 *
 * @param readings NaN where there is none
 * @param std the std of each reading
 * @param inputs the inputs that the outputs see, which may have just jumped
 * @param output the row of the results that it gives, or {@link #UNWANTED}
 */
public record Row(double time, double[] readings, double[] std, double[] inputs, int output) {
  public static final int UNWANTED = -1;

  /** Returns a row like it at another time, with no readings and no result. */
  public Row blankAt(double other) {
    double[] none = new double[readings.length];
    Arrays.fill(none, Double.NaN);
    return new Row(other, none, std, inputs, UNWANTED);
  }

  public boolean isEmpty() {
    for (double reading : readings) {
      if (!Double.isNaN(reading)) {
        return false;
      }
    }
    return true;
  }
}
