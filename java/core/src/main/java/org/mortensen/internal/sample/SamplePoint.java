package org.mortensen.internal.sample;

/** Where V is wanted. */
public record SamplePoint(double time, Endpoint end) {}
