package org.mortensen.internal.solver.cost;

import org.jspecify.annotations.Nullable;

/**
 * The cost of a row at one state, as the terms of a {@link Misfit}. Each has a multiplier w, which
 * at a solution is the slope of its loss: for a Gaussian reading, (y - h) / std.
 *
 * @param cost NaN if the cost or a derivative is not finite
 * @param slopes the entries of each term's gradient c in the state; see {@link RowCost#starts}
 * @param pull for each term, what its multiplier should be, less what it is
 * @param weight the second derivative of each term's loss, or 0 without a reading
 * @param curvature the sum of w times the terms' Hessians, if it was asked for
 */
public record RowFit(
    double cost, double[] slopes, double[] pull, double[] weight, double @Nullable [] curvature) {}
