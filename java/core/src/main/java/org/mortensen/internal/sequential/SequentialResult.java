package org.mortensen.internal.sequential;

import java.util.Optional;
import java.util.function.Function;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sample.Endpoint;
import org.mortensen.internal.sample.Sample;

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
 * @param covariance the inverse Hessian at the last estimate: n by n, row by row
 * @param finalValue samples V at the last time, for pictures: all but the last few hundred steps
 *     enter as a quadratic. Not thread-safe.
 */
public record SequentialResult(
    Trajectory estimate,
    Trajectory smoothed,
    double estimatedError,
    double[][] innovations,
    Optional<Diagnostics> diagnostics,
    double[] covariance,
    Function<Endpoint, Sample> finalValue) {}
