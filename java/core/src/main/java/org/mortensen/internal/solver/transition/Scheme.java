package org.mortensen.internal.solver.transition;

/** A Runge-Kutta scheme, in a family of rising order. Each exists once. */
public sealed interface Scheme permits Tableau, Radau {
  int order();

  /** Returns the degree of a rough forcing that it integrates to about half its order. */
  int degree();

  /** Returns the next of its family, whose error is far smaller. */
  Scheme finer();

  /** Returns the one before it, or itself if there is none. */
  Scheme coarser();

  /** Returns whether shorter steps are cheaper than the next scheme, which then only checks it. */
  boolean isTop();
}
