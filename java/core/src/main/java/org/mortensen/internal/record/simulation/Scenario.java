package org.mortensen.internal.record.simulation;

import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.VectorFunction;

/**
 * What happens to a model in a simulation.
 *
 * @param source the problem's name, for messages
 * @param start the true states at the first time
 * @param disturbances like the noise and the inputs, a function of t alone
 */
public record Scenario(
    String source,
    Model model,
    VectorFunction start,
    VectorFunction disturbances,
    VectorFunction noise,
    VectorFunction inputs,
    Randomness randomness) {}
