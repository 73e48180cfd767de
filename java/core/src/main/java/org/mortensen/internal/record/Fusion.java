package org.mortensen.internal.record;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import org.mortensen.internal.model.Spreads;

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
  private final Spreads spreads;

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
    spreads = channels.experiment().spreads();
    int varying = spreads.vary() ? size : 0;
    rows =
        new Rows(
            times,
            new double[size][],
            new int[size][],
            new double[size][],
            linear,
            new double[size],
            new double[varying][channels.outputs().size()],
            new double[varying]);
    conflicts = new int[linear.length];
    firstConflict = new double[linear.length];
  }

  /**
   * Returns the rows with their inputs, which still have gaps, and with no outputs yet. Equal
   * neighbours share their arrays.
   */
  Rows withInputs(Consumer<String> warnings) {
    for (int row = 0, k = -1; row < readings.size(); row++) {
      int previous = k;
      k = place(row, k);
      addInputs(row, k);
      if (previous >= 0 && Arrays.equals(rows.inputs()[k], rows.inputs()[previous])) {
        rows.inputs()[k] = rows.inputs()[previous];
      }
    }
    for (int j = 0; j < conflicts.length; j++) {
      if (conflicts[j] > 0 && !spreads.read(j)) {
        warnings.accept(
            "rows of one time disagree on the input %s, first at t = %s (%s in all). The last of them is used."
                .formatted(channels.inputs().get(j).name(), firstConflict[j], conflicts[j]));
      }
    }
    return rows;
  }

  private int place(int row, int previous) {
    double[] times = rows.times();
    double time = readings.time(row);
    boolean next = previous + 1 < times.length && times[previous + 1] == time;
    return next ? previous + 1 : Arrays.binarySearch(times, time);
  }

  /** Writes the outputs into those rows, once the inputs' gaps are filled. */
  void addOutputs(Function<String, RuntimeException> refusal) {
    double[] factors = new double[channels.outputs().size()];
    Arrays.fill(factors, 1);
    for (int row = 0, k = -1; row < readings.size(); row++) {
      int previous = k;
      k = place(row, k);
      if (spreads.vary()) {
        findFactors(row, k, factors, refusal);
      }
      addOutputs(row, k, factors);
      if (previous >= 0 && Arrays.equals(rows.counts()[k], rows.counts()[previous])) {
        rows.counts()[k] = rows.counts()[previous];
      }
    }
    for (int[] group : channels.experiment().noise().groups()) {
      requireUnrepeated(group, refusal);
    }
  }

  /** A reading's std comes from its own row's cells, where it has them. */
  private void findFactors(
      int row, int k, double[] factors, Function<String, RuntimeException> refusal) {
    double[] inputs = rows.inputs()[k].clone();
    Arrays.setAll(
        inputs, j -> Double.isNaN(readings.input(row, j)) ? inputs[j] : readings.input(row, j));
    spreads.at(rows.times()[k], inputs, factors);
    for (int j = 0; j < factors.length; j++) {
      if (!Double.isNaN(readings.output(row, j)) && !Spreads.isUsable(factors[j])) {
        String cause = Spreads.unusable(channels.outputs().get(j).name(), factors[j]);
        throw refusal.apply("at t = " + rows.times()[k] + ", " + cause + ".");
      }
    }
  }

  private void requireUnrepeated(int[] group, Function<String, RuntimeException> refusal) {
    for (int k = 0; k < rows.times().length; k++) {
      for (int j : group) {
        if (rows.counts()[k][j] > 1) {
          throw refusal.apply(
              "%s is read more than once at t = %s, and its correlations do not say which readings belong together. Give the rows times of their own."
                  .formatted(channels.outputs().get(j).name(), rows.times()[k]));
        }
      }
    }
  }

  private void addOutputs(int row, int k, double[] factors) {
    int size = channels.outputs().size();
    boolean first = rows.outputs()[k] == null;
    double[] mean = first ? missing(size) : rows.outputs()[k];
    int[] count = first ? new int[size] : rows.counts()[k].clone();
    for (int j = 0; j < size; j++) {
      double value = readings.output(row, j);
      if (Double.isNaN(value)) {
        continue;
      }
      double weight = 1 / (factors[j] * factors[j]);
      double total = ++count[j];
      if (spreads.vary()) {
        rows.weights()[k][j] += weight;
        rows.logSpreads()[k] += Math.log(factors[j]);
        total = rows.weights()[k][j];
      }
      if (count[j] == 1) {
        mean[j] = value;
      } else {
        Channels.Output output = channels.outputs().get(j);
        double change = Curve.nearest(value, mean[j], output.period()) - mean[j];
        double scaled = change / output.std();
        mean[j] += change * weight / total;
        rows.scatter()[k] += 0.5 * scaled * scaled * weight * (total - weight) / total;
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
      if (channels.experiment().impulses().get(j)) {
        held[j] = Double.isNaN(held[j]) ? value : held[j] + value;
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
