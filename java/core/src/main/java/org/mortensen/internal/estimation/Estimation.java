package org.mortensen.internal.estimation;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mortensen.internal.fit.ValueError;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sequential.Diagnostics;
import org.mortensen.internal.solver.sequential.Evidence;

/**
 * Everything that a run found.
 *
 * @param backend "cpu" or "cuda": what did the heavy work
 * @param smoothed absent if it was not asked for, or not found; then a warning says why
 * @param forecast absent likewise; of several runs, the last one's
 * @param valueError that of the polynomial, if there is one
 * @param samples the open-loop solves that the fit used; 0 for a method without a fit
 * @param samplesReused the solves that were read from the store
 * @param estimatedError the relative error of the estimate; for the EKF, only that of computing it
 * @param shortfall says by how much the result misses the tolerance, where that is a failure
 * @param innovations [output time][output], normalised; empty where sampling is continuous
 * @param ekf for comparison, if it was asked for and the method is another
 */
public record Estimation(
    Model model,
    Measurements measurements,
    Method method,
    String backend,
    double tolerance,
    Trajectory estimate,
    Optional<Trajectory> smoothed,
    Optional<Trajectory> forecast,
    Optional<ValuePolynomial> polynomial,
    Optional<ValueError> valueError,
    int samples,
    int samplesReused,
    double estimatedError,
    Optional<String> shortfall,
    double[][] innovations,
    Optional<Diagnostics> diagnostics,
    Evidence evidence,
    Optional<Trajectory> ekf,
    Optional<ValueSlice> slice,
    List<String> warnings,
    Map<String, Double> seconds) {}
