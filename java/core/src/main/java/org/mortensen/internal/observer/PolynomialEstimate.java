package org.mortensen.internal.observer;

import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.record.Trajectory;

/**
 * The result of a polynomial observer.
 *
 * @param estimate the states and their std at the output times
 * @param samples the open-loop solves that the fit used
 * @param estimatedError the relative L2 error of the states, that of the time grid included
 * @param handSized whether the user limited the fit, so that a missed tolerance is only a warning
 */
public record PolynomialEstimate(
    Trajectory estimate,
    ValuePolynomial polynomial,
    int samples,
    double estimatedError,
    boolean handSized) {}
