package org.mortensen.internal.solver.transition;

import org.mortensen.internal.solver.cost.Row;

/**
 * The time from one row to the next, over which the signals are smooth, with the row that ends it.
 * Its length may be 0: a first row at the prior's time, or a repeated time.
 */
public record Interval(double start, Forcing forcing, Row row) {

  /** The known signals inside an interval. At its end they take their limit from the left. */
  public interface Forcing {
    /** Writes u(t). */
    void inputs(double time, double[] into);

    /** Writes y(t), where sampling is continuous. */
    default void outputs(double time, double[] into) {}
  }

  public double end() {
    return row.time();
  }

  public double length() {
    return end() - start;
  }

  /** Returns the time at an offset from the start, and just short of the end at the most. */
  public double inside(double offset) {
    double time = start + offset;
    return time < end() ? time : Math.max(start, Math.nextDown(end()));
  }
}
