package org.mortensen.internal.solver.sequential;

/**
 * What errors in each state are measured against. Both measures carry the state's unit, so no
 * decision depends on units.
 */
final class Scales {
  private final double[] squares;
  private final double[] typical;
  private long count;

  Scales(Layout layout) {
    squares = new double[layout.n];
    typical = new double[layout.n];
    for (int i = 0; i < layout.n; i++) {
      typical[i] = Math.abs(layout.variables.mean()[i]) + 1e-12 * layout.variables.std()[i];
      squares[i] = typical[i] * typical[i];
    }
    count = 1;
  }

  /** Takes an estimate into the states' root mean squares. */
  void add(double[] estimate) {
    double share = 1.0 / ++count;
    for (int i = 0; i < squares.length; i++) {
      squares[i] += estimate[i] * estimate[i];
      typical[i] = Math.sqrt(squares[i] * share);
    }
  }

  /** Returns the size of a state, which a relative error refers to. It is never 0. */
  double size(int state, double value, double std) {
    double size = Math.abs(value) > typical[state] ? Math.abs(value) : typical[state];
    return size > 0.01 * std ? size : 0.01 * std;
  }

  /**
   * Returns the scale that the solver works to. A state that is known much better than its size,
   * such as a temperature in kelvin, is held to 100 std, and so to a small part of its error bar.
   */
  double scale(int state, double value, double std) {
    double size = size(state, value, std);
    return 100 * std > size ? size : 100 * std > 1e-3 * size ? 100 * std : 1e-3 * size;
  }

  /** Returns the std, or a floor if it is too small beside the state for its digits to matter. */
  double spread(int state, double value, double std) {
    double floor = 1e-7 * size(state, value, std);
    return std > floor ? std : floor;
  }
}
