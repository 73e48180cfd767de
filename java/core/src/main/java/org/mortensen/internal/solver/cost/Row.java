package org.mortensen.internal.solver.cost;

/**
 * The readings at one time.
 *
 * @param readings NaN where there is none
 * @param std the std of each reading
 * @param inputs the inputs that the outputs see, which may have just jumped
 */
public record Row(double time, double[] readings, double[] std, double[] inputs) {
  public boolean isEmpty() {
    for (double reading : readings) {
      if (!Double.isNaN(reading)) {
        return false;
      }
    }
    return true;
  }
}
