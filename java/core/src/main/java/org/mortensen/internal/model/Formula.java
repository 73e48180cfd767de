package org.mortensen.internal.model;

/** A vector of user's expressions of t and the states. Thread-safe. */
public interface Formula {
  /** Returns the values at a point, and refuses any that is not finite, naming its expression. */
  double[] at(double time, double[] states);
}
