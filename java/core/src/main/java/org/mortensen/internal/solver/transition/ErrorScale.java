package org.mortensen.internal.solver.transition;

/**
 * What errors in each state are measured against. It carries the states' units, so no decision
 * depends on units.
 *
 * @param typical each state's root mean square so far
 * @param std each state's std at the latest row
 * @param resolution the relative error below which nothing need be resolved
 */
public record ErrorScale(double[] typical, double[] std, double resolution) {

  /** Far above the std of 1e-90 or less that stands for 0, so that its rounding counts as none. */
  private static final double LEAST_SIZE = 1e-70;

  /** Returns the size of a state, which a relative error refers to. It is never 0. */
  public double size(int state, double value) {
    double size = Math.abs(value) > typical[state] ? Math.abs(value) : typical[state];
    double least = 0.01 * std[state] + LEAST_SIZE;
    return size > least ? size : least;
  }

  /**
   * Returns the scale that the solver works to. A state that is known much better than its size,
   * such as a temperature in kelvin, is held to 100 std, and so to a small part of its error bar.
   */
  public double of(int state, double value) {
    double size = size(state, value);
    double bars = 100 * std[state];
    return bars > size ? size : bars > 1e-3 * size ? bars : 1e-3 * size;
  }

  /** Returns each state's scale where it is least, which is at 0. */
  public double[] least() {
    double[] least = new double[typical.length];
    for (int i = 0; i < least.length; i++) {
      least[i] = of(i, 0);
    }
    return least;
  }

  /** Returns the change of a state, over its scale, that a change of its costate would cause. */
  public double ofCostate(int state, double value, double change) {
    double scale = of(state, value);
    double spread = std[state] < scale ? std[state] : scale;
    return Math.abs(change) * spread * spread / scale;
  }

  /** Returns the largest of some errors of a state, over the scale. */
  public double largest(double[] errors, double[] state) {
    double largest = 0;
    for (int i = 0; i < errors.length; i++) {
      largest = Math.max(largest, Math.abs(errors[i]) / of(i, state[i]));
    }
    return largest;
  }

  /** Returns the largest relative change of a std that is not lost beside its state's digits. */
  public double stdChange(double[] from, double[] to, double[] state) {
    double largest = 0;
    for (int i = 0; i < state.length; i++) {
      largest = Math.max(largest, Math.abs(to[i] - from[i]) / spread(i, state[i], to[i]));
    }
    return largest;
  }

  /** Returns a std, or a floor if it is too small beside the state for its digits to matter. */
  public double spread(int state, double value, double std) {
    return Math.max(std, 1e-7 * size(state, value));
  }

  public ErrorScale withStd(double[] other) {
    return new ErrorScale(typical, other, resolution);
  }
}
