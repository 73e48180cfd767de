package org.mortensen.internal.record;

import java.util.Optional;

/** States, and perhaps their standard deviations, at increasing times: [row][state]. */
public record Trajectory(double[] times, double[][] states, Optional<double[][]> std) {}
