package org.mortensen.internal.sequential;

import java.util.Optional;
import org.mortensen.internal.record.Trajectory;

/**
 * What a pass over a whole record gives.
 *
 * @param estimate the estimate and its std at each output time, given the data up to that time
 * @param smoothed the minimum-energy path given all the data
 * @param estimatedError the relative error that the time steps and the reuse of old linearisations
 *     leave in the estimate
 * @param innovations [output time][output]: measured minus predicted, over the std of that
 *     difference; NaN where a cell is missing, and empty where sampling is continuous
 * @param diagnostics the statistics of the innovations, where sampling is discrete
 */
public record SequentialResult(
    Trajectory estimate,
    Trajectory smoothed,
    double estimatedError,
    double[][] innovations,
    Optional<Diagnostics> diagnostics) {}
