package org.mortensen.internal.solver.sample;

/** Where V is wanted. */
public record SamplePoint(double time, Endpoint end) {}
