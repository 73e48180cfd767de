package org.mortensen.internal.solver.bdf4;

/**
 * The nodes of a BDF4 sweep: a smooth map of equal steps. With a grading g, the step follows the
 * logistic curve from -g to g: it grows geometrically through a layer at the start, and then levels
 * off.
 *
 * @param grading the last step is exp(grading) times the first; 0 gives equal steps
 */
public record TimeGrid(double start, double end, int steps, double grading) {
  /** The fewest steps that hold a start-up at each end. */
  public static final int MIN_STEPS = 8;

  /** Returns the time of node k, from 0 to {@code steps}. */
  public double time(int k) {
    if (k == steps) {
      return end;
    }
    double s = (double) k / steps;
    double g = grading;
    return start
        + (end - start) * (g == 0 ? s : Math.log1p(Math.expm1(2 * g * s) / (1 + Math.exp(g))) / g);
  }

  /** Returns dt/dk at node k, which stands for the step size in the BDF4 formula. */
  public double step(int k) {
    return (end - start)
        / steps
        * (grading == 0 ? 1 : 2 / (1 + Math.exp(grading * (1 - 2.0 * k / steps))));
  }

  /** Returns the fractional node number of a time, clamped to the grid. */
  public double position(double time) {
    double share = Math.max(0, Math.min(1, (time - start) / (end - start)));
    double g = grading;
    return steps
        * (g == 0 ? share : Math.log1p(Math.expm1(g * share) * (1 + Math.exp(g))) / (2 * g));
  }
}
