package org.mortensen.internal.record;

import java.util.OptionalDouble;

/**
 * How a record is laid over time.
 *
 * @param start the time of the prior, if not that of the first row
 * @param end the end of the estimate, if not the last row
 * @param points the number of output times, where sampling is continuous
 * @param cubic whether continuous outputs are interpolated by a spline, and not linearly
 * @param forecast how far beyond the end to look
 */
public record Horizon(
    boolean continuous,
    OptionalDouble start,
    OptionalDouble end,
    int points,
    boolean cubic,
    OptionalDouble forecast) {
  /** Makes one without a forecast. */
  public Horizon(
      boolean continuous, OptionalDouble start, OptionalDouble end, int points, boolean cubic) {
    this(continuous, start, end, points, cubic, OptionalDouble.empty());
  }

  public static final int DEFAULT_POINTS = 1001;

  /** Discrete sampling, from the first row to the last. */
  public static final Horizon ALL_ROWS =
      new Horizon(false, OptionalDouble.empty(), OptionalDouble.empty(), DEFAULT_POINTS, true);

  /** Returns {@code points} evenly spaced times, the first and the last exactly as given. */
  public double[] outputTimes(double first, double last) {
    double[] times = new double[points];
    for (int k = 0; k < points - 1; k++) {
      times[k] = first + (last - first) * k / (points - 1);
    }
    times[points - 1] = last;
    return times;
  }
}
