package org.mortensen.internal.openloop;

/**
 * The nodes of a BDF4 sweep: a smooth map of equal steps, crowded towards both ends, where the
 * start-up steps and the boundary layers are.
 *
 * @param grading the middle step is about exp(grading) times the first; 0 gives equal steps
 */
public record TimeGrid(double start, double end, int steps, double grading) {
  /** The fewest steps that hold a start-up at each end. */
  public static final int MIN_STEPS = 8;

  /** Returns the time of node k, from 0 to {@code steps}. */
  public double time(int k) {
    if (k == 0 || k == steps) {
      return k == 0 ? start : end;
    }
    double s = 2.0 * k / steps - 1;
    double a = sharpness();
    return start + 0.5 * (end - start) * (1 + (a == 0 ? s : Math.tanh(a * s) / Math.tanh(a)));
  }

  /** Returns dt/dk at node k, which stands for the step size in the BDF4 formula. */
  public double step(int k) {
    double a = sharpness();
    double c = Math.cosh(a * (2.0 * k / steps - 1));
    return (end - start) / steps * (a == 0 ? 1 : a / (Math.tanh(a) * c * c));
  }

  /** Returns the fractional node number of a time, clamped to the grid. */
  public double position(double time) {
    double s = Math.max(-1, Math.min(1, 2 * (time - start) / (end - start) - 1));
    double a = sharpness();
    double y = s * Math.tanh(a);
    return 0.5 * steps * (1 + (a == 0 ? s : 0.5 * Math.log((1 + y) / (1 - y)) / a));
  }

  /** The a with cosh(a)^2 = exp(grading). */
  private double sharpness() {
    return grading == 0 ? 0 : Math.log(Math.exp(grading / 2) + Math.sqrt(Math.expm1(grading)));
  }
}
