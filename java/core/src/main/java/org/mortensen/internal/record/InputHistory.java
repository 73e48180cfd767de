package org.mortensen.internal.record;

import java.util.Arrays;

/**
 * The past of one input, which a dead time reaches into. Before its first knot and after its last
 * it is constant. Threads may read it while none adds to it.
 */
public final class InputHistory {
  /** A stream keeps half to all of this many knots: far more than the rows that it can revise. */
  private static final int MOST_IN_A_STREAM = 1 << 19;

  /** Receives a knot: its time, and the rise of the value and of the slope there. */
  public interface Knots {
    void accept(double time, double jump, double bend);
  }

  private final boolean linear;
  private double[] times = new double[8];
  private double[] values = new double[8];
  private int size;

  /** Starts an empty one, which is interpolated between its knots or else held. */
  public InputHistory(boolean linear) {
    this.linear = linear;
  }

  /** Adds a knot, at or after the last. */
  public void add(double time, double value) {
    if (!linear && size > 0 && value == values[size - 1]) {
      return;
    }
    if (size == times.length) {
      times = Arrays.copyOf(times, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    times[size] = time;
    values[size++] = value;
  }

  public int size() {
    return size;
  }

  /** Takes back the knots after the first so many. */
  public void truncate(int count) {
    size = count;
  }

  /** Lets go of the oldest knots if there are very many. */
  public void bound() {
    if (size >= MOST_IN_A_STREAM) {
      int dropped = size / 2;
      size -= dropped;
      System.arraycopy(times, dropped, times, 0, size);
      System.arraycopy(values, dropped, values, 0, size);
    }
  }

  /** Moves the knots that differ from a time only by rounding onto it. */
  public void snap(double time, double slack) {
    for (int k = countBefore(time - slack); k < size && times[k] <= time + slack; k++) {
      times[k] = time;
    }
  }

  /** Returns the value that holds from a time on. */
  public double at(double time) {
    return valueIn(countBefore(Math.nextUp(time)), time);
  }

  /** Returns the limit from the left. */
  public double before(double time) {
    return valueIn(countBefore(time), time);
  }

  public double slopeBefore(double time) {
    return slope(countBefore(time));
  }

  /** Hands over the knots from one time on, and before another. */
  public void knots(double from, double to, Knots sink) {
    for (int k = countBefore(from); k < size && times[k] < to; k++) {
      boolean jumps = k > 0 && (!linear || times[k] == times[k - 1]);
      sink.accept(times[k], jumps ? values[k] - values[k - 1] : 0, slope(k + 1) - slope(k));
    }
  }

  /** Returns the value in the stretch that has so many knots before it. */
  private double valueIn(int stretch, double time) {
    int k = Math.max(0, stretch - 1);
    return values[k] + slope(stretch) * (time - times[k]);
  }

  private double slope(int stretch) {
    boolean flat = !linear || stretch == 0 || stretch == size;
    double width = flat ? 0 : times[stretch] - times[stretch - 1];
    return width > 0 ? (values[stretch] - values[stretch - 1]) / width : 0;
  }

  private int countBefore(double time) {
    int low = 0;
    int high = size;
    while (low < high) {
      int middle = (low + high) >>> 1;
      low = times[middle] < time ? middle + 1 : low;
      high = times[middle] < time ? high : middle;
    }
    return low;
  }
}
