package org.mortensen.internal.openloop;

/**
 * The cost of the past, as a quadratic in the state at {@code time}: value + gradient . d + d .
 * hessian . d / 2 with d = x - centre. At the start of the record it is the prior.
 */
public record Arrival(
    double time, double[] centre, double value, double[] gradient, double[] hessian) {}
