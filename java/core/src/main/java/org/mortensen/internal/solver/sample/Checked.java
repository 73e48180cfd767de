package org.mortensen.internal.solver.sample;

import java.util.List;

/** Samples, and the largest relative error that was measured in those that converged. */
public record Checked(List<Sample> samples, double error) {}
