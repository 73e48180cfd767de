package org.mortensen.internal.record;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** One channel as a function of time, through its readings. Constant past the ends. */
final class Curve {
  /** How the curve runs between two readings. */
  enum Shape {
    HELD,
    LINEAR,
    CUBIC
  }

  static final Curve ZERO = new Curve(new double[1], new double[1], Shape.HELD);

  private final double[] times;
  private final double[] values;
  private final double[] slopes;
  private final Shape shape;
  private final double knotsPerTime;

  private Curve(double[] times, double[] values, Shape shape) {
    this.times = times;
    this.values = values;
    this.shape = shape;
    slopes = shape == Shape.CUBIC ? SplineSlopes.of(times, values) : new double[0];
    knotsPerTime = times.length < 2 ? 0 : (times.length - 1) / (last() - first());
  }

  /**
   * Returns the curve through one column of a table, skipping its NaNs. An angle, which has a
   * nonzero period, takes the short way round from each reading to the next.
   */
  static Curve through(double[] times, double[][] table, int column, Shape shape, double period) {
    double[] t = new double[times.length];
    double[] y = new double[times.length];
    int size = 0;
    for (int k = 0; k < times.length; k++) {
      double value = table[k][column];
      if (!Double.isNaN(value)) {
        t[size] = times[k];
        y[size] = size == 0 ? value : nearest(value, y[size - 1], period);
        size++;
      }
    }
    return size == times.length
        ? new Curve(times, y, shape)
        : new Curve(Arrays.copyOf(t, size), Arrays.copyOf(y, size), shape);
  }

  /** Returns the value, moved by whole periods to lie nearest to the anchor. */
  static double nearest(double value, double anchor, double period) {
    return period == 0 ? value : value - period * Math.rint((value - anchor) / period);
  }

  int size() {
    return times.length;
  }

  double first() {
    return times[0];
  }

  double last() {
    return times[times.length - 1];
  }

  double at(double time) {
    if (time >= last()) {
      return values[values.length - 1];
    }
    if (!(time > first())) {
      return values[0];
    }
    int k = interval(time);
    if (shape == Shape.HELD) {
      return values[k];
    }
    double width = times[k + 1] - times[k];
    double s = (time - times[k]) / width;
    double rise = values[k + 1] - values[k];
    double chord = values[k] + s * rise;
    if (shape == Shape.LINEAR) {
      return chord;
    }
    // Hermite's cubic: the chord, plus what the end slopes differ from it.
    double left = width * slopes[k] - rise;
    double right = width * slopes[k + 1] - rise;
    return chord + s * (1 - s) * ((1 - s) * left - s * right);
  }

  InputHistory history() {
    InputHistory history = new InputHistory(shape == Shape.LINEAR);
    for (int k = 0; k < times.length; k++) {
      history.add(times[k], values[k]);
    }
    return history;
  }

  /** Returns the times at which the curve jumps or has a corner. */
  DoubleStream corners() {
    return IntStream.range(0, shape == Shape.CUBIC ? 0 : times.length)
        .filter(k -> changesInto(k) || (shape == Shape.LINEAR && changesInto(k + 1)))
        .mapToDouble(k -> times[k]);
  }

  private boolean changesInto(int k) {
    return k > 0 && k < values.length && values[k] != values[k - 1];
  }

  /** Finds k with times[k] <= time < times[k + 1]: at once where the readings are evenly spaced. */
  private int interval(double time) {
    int guess = Math.min(times.length - 2, (int) ((time - first()) * knotsPerTime));
    if (times[guess] <= time && time < times[guess + 1]) {
      return guess;
    }
    int found = Arrays.binarySearch(times, time + 0.0);
    return found >= 0 ? found : -found - 2;
  }
}
