package org.mortensen.internal.observer;

import java.util.Set;
import org.mortensen.internal.fit.ValuePolynomial;

/**
 * A polynomial, and what the observers must know of its making.
 *
 * @param nodes the sorted times at which it was sampled
 * @param samples the number of samples in its fit
 * @param jumps the starts of the tiny pieces across which the minimiser jumps
 */
record Approximation(ValuePolynomial polynomial, double[] nodes, int samples, Set<Double> jumps) {}
