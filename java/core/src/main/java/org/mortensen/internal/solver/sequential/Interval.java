package org.mortensen.internal.solver.sequential;

/**
 * The time from one row to the next, over which the signals are smooth, with the row that ends it.
 * Its length may be 0: a first row at the prior's time, or a repeated time.
 *
 * @param index how many intervals came before
 * @param row the readings at the end, NaN where there is none
 * @param variance the variance of each reading
 * @param rowInputs the inputs that the row's outputs see, which may have just jumped
 */
record Interval(
    long index,
    double start,
    double end,
    Forcing forcing,
    double[] row,
    double[] variance,
    double[] rowInputs) {

  /** The known signals inside an interval. At its end they take their limit from the left. */
  interface Forcing {
    /** Writes u(t). */
    void inputs(double time, double[] into);

    /** Writes y(t), where sampling is continuous. */
    default void outputs(double time, double[] into) {}
  }

  double length() {
    return end - start;
  }

  /** Returns the time at an offset from the start, and just short of the end at the most. */
  double inside(double offset) {
    return Math.max(start, Math.min(start + offset, Math.nextDown(end)));
  }
}
