package org.mortensen.internal.record;

import java.util.Arrays;

/**
 * Measurements at distinct, increasing times. Arrays are indexed [row][channel].
 *
 * @param outputs the weighted mean of the readings at that time, or NaN if there is none
 * @param counts how many readings were fused into each output
 * @param inputs the known inputs at that time as they were recorded, with no gaps
 * @param linearHold for each input, whether it is interpolated between rows or held
 * @param scatter for each row, half the sum of ((reading - mean) / std)^2, which V includes
 * @param weights the sum of 1 / factor^2 over those readings, for the factors by which their std
 *     varies; empty if none does
 * @param logSpreads for each row, the sum of the logarithms of those factors; empty likewise
 */
public record Rows(
    double[] times,
    double[][] outputs,
    int[][] counts,
    double[][] inputs,
    boolean[] linearHold,
    double[] scatter,
    double[][] weights,
    double[] logSpreads) {
  /** Makes rows in which no std varies. */
  public Rows(
      double[] times,
      double[][] outputs,
      int[][] counts,
      double[][] inputs,
      boolean[] linearHold,
      double[] scatter) {
    this(times, outputs, counts, inputs, linearHold, scatter, new double[0][], new double[0]);
  }

  /** Returns how many times smaller than its output's a mean's variance is; 1 without a reading. */
  public double weight(int row, int output) {
    int count = counts[row][output];
    return count == 0 ? 1 : weights.length == 0 ? count : weights[row][output];
  }

  public double logSpread(int row) {
    return logSpreads.length == 0 ? 0 : logSpreads[row];
  }

  public Rows withScatter(double[] other) {
    return new Rows(times, outputs, counts, inputs, linearHold, other, weights, logSpreads);
  }

  /** Returns the rows from one index up to another. */
  Rows slice(int from, int to) {
    boolean varies = weights.length > 0;
    return new Rows(
        Arrays.copyOfRange(times, from, to),
        Arrays.copyOfRange(outputs, from, to),
        Arrays.copyOfRange(counts, from, to),
        Arrays.copyOfRange(inputs, from, to),
        linearHold,
        Arrays.copyOfRange(scatter, from, to),
        varies ? Arrays.copyOfRange(weights, from, to) : weights,
        varies ? Arrays.copyOfRange(logSpreads, from, to) : logSpreads);
  }
}
