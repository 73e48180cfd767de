package org.mortensen.internal.observer;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.mortensen.internal.record.Measurements;

/**
 * The times at which some derivative of the record jumps. No polynomial converges fast across them,
 * and an integrator that does not stop at them may step over a short pulse.
 *
 * @param corners where a signal or its slope jumps
 * @param all those, and the rows through which a record that was read is interpolated
 */
record Kinks(double[] corners, double[] all) {
  /** So many kinks are taken for events; more, for the grain of the record. */
  private static final int FEW = 24;

  static Kinks of(Measurements measurements) {
    double[] corners = measurements.signals().breakpoints();
    boolean simulated = measurements.truth().isPresent();
    DoubleStream rows =
        simulated ? DoubleStream.empty() : Arrays.stream(measurements.rows().times());
    return new Kinks(
        corners, DoubleStream.concat(Arrays.stream(corners), rows).sorted().distinct().toArray());
  }

  /** Returns whether there are so many that they set the number of nodes. */
  boolean dense() {
    return all.length > FEW;
  }

  /** Returns those between two times that are few enough for a cut at each. */
  double[] events(double from, double to) {
    double[] events = SortedTimes.between(dense() ? corners : all, from, to);
    return events.length <= FEW ? events : new double[0];
  }

  double[] between(double from, double to) {
    return SortedTimes.between(all, from, to);
  }
}
