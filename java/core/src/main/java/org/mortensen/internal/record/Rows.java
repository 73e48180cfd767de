package org.mortensen.internal.record;

/**
 * Measurements at distinct, increasing times. Arrays are indexed [row][channel].
 *
 * @param outputs the mean of the readings at that time, or NaN if there is none
 * @param counts how many readings were fused into each output: its variance is divided by this
 * @param inputs the known inputs at that time, with no gaps
 * @param linearHold for each input, whether it is interpolated between rows or held
 * @param scatter for each row, half the sum of ((reading - mean) / std)^2, which V includes
 */
public record Rows(
    double[] times,
    double[][] outputs,
    int[][] counts,
    double[][] inputs,
    boolean[] linearHold,
    double[] scatter) {}
