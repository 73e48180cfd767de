package org.mortensen.internal.record;

import java.util.Arrays;
import java.util.function.Consumer;

/**
 * Sorts readings by time, and fuses those of one time.
 *
 * <p>For c readings y with mean m, sum (y - h)^2 = c (m - h)^2 + sum (y - m)^2. So they count as
 * one reading of c times the weight, plus a scatter that does not depend on the state. Welford's
 * update gives both in one pass; an angle is first moved to the turn on which the mean lies.
 */
final class Fusion {
  private final Channels channels;
  private final Readings readings;
  private final Rows rows;
  private final int[] conflicts;
  private final double[] firstConflict;

  Fusion(Channels channels, Readings readings) {
    this.channels = channels;
    this.readings = readings;
    double[] all = new double[readings.size()];
    Arrays.setAll(all, readings::time);
    double[] times = Readings.distinct(all);
    int size = times.length;
    boolean[] linear = new boolean[channels.inputs().size()];
    for (int j = 0; j < linear.length; j++) {
      linear[j] = channels.inputs().get(j).linearHold();
    }
    rows =
        new Rows(
            times,
            new double[size][],
            new int[size][],
            new double[size][],
            linear,
            new double[size]);
    conflicts = new int[linear.length];
    firstConflict = new double[linear.length];
  }

  /** Returns the rows. Their inputs still have gaps, and equal neighbours share their arrays. */
  Rows rows(Consumer<String> warnings) {
    double[] times = rows.times();
    for (int row = 0, k = -1; row < readings.size(); row++) {
      double time = readings.time(row);
      int previous = k;
      k = k + 1 < times.length && times[k + 1] == time ? k + 1 : Arrays.binarySearch(times, time);
      addOutputs(row, k);
      addInputs(row, k);
      if (previous >= 0 && Arrays.equals(rows.counts()[k], rows.counts()[previous])) {
        rows.counts()[k] = rows.counts()[previous];
      }
      if (previous >= 0 && Arrays.equals(rows.inputs()[k], rows.inputs()[previous])) {
        rows.inputs()[k] = rows.inputs()[previous];
      }
    }
    for (int j = 0; j < conflicts.length; j++) {
      if (conflicts[j] > 0) {
        warnings.accept(
            "rows of one time disagree on the input %s, first at t = %s (%s in all). The last of them is used."
                .formatted(channels.inputs().get(j).name(), firstConflict[j], conflicts[j]));
      }
    }
    return rows;
  }

  private void addOutputs(int row, int k) {
    int size = channels.outputs().size();
    boolean first = rows.outputs()[k] == null;
    double[] mean = first ? missing(size) : rows.outputs()[k];
    int[] count = first ? new int[size] : rows.counts()[k].clone();
    for (int j = 0; j < size; j++) {
      double value = readings.output(row, j);
      if (Double.isNaN(value)) {
        continue;
      }
      if (++count[j] == 1) {
        mean[j] = value;
      } else {
        Channels.Output output = channels.outputs().get(j);
        double change = Curve.nearest(value, mean[j], output.period()) - mean[j];
        double scaled = change / output.std();
        mean[j] += change / count[j];
        rows.scatter()[k] += 0.5 * scaled * scaled * (count[j] - 1) / count[j];
      }
    }
    rows.outputs()[k] = mean;
    rows.counts()[k] = count;
  }

  private void addInputs(int row, int k) {
    double[] held = rows.inputs()[k] == null ? missing(conflicts.length) : rows.inputs()[k].clone();
    for (int j = 0; j < held.length; j++) {
      double value = readings.input(row, j);
      if (Double.isNaN(value)) {
        continue;
      }
      if (!Double.isNaN(held[j]) && held[j] != value && conflicts[j]++ == 0) {
        firstConflict[j] = rows.times()[k];
      }
      held[j] = value;
    }
    rows.inputs()[k] = held;
  }

  private static double[] missing(int size) {
    double[] values = new double[size];
    Arrays.fill(values, Double.NaN);
    return values;
  }
}
