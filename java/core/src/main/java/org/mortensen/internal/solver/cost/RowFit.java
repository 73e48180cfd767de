package org.mortensen.internal.solver.cost;

import org.jspecify.annotations.Nullable;

/**
 * The cost of a row at one state, as a sum of scalar terms. Each term has a multiplier w, which at
 * a solution is minus the slope of its cost: for a Gaussian reading, (y - h) / variance.
 *
 * @param cost NaN if the cost or a derivative is not finite
 * @param slopes the entries of each term's gradient c in the state; see {@link RowCost#starts}
 * @param pull for each term, what its multiplier should be, less what it is
 * @param weight the second derivative of each term's cost: 1 / variance, or 0 without a reading
 * @param curvature the sum of w times the terms' Hessians, if it was asked for
 */
public record RowFit(
    double cost, double[] slopes, double[] pull, double[] weight, double @Nullable [] curvature) {}
