package org.mortensen.internal.fit;

/**
 * The basis and the objective of a fit.
 *
 * @param timeDegree the highest degree in time. At N nodes a polynomial of degree N or more
 *     vanishes or looks like a lower one, so those are left out.
 */
public record FitSettings(HyperbolicCross cross, int timeDegree, Weights weights, Penalty penalty) {
  /** The time degree that interpolates any number of nodes. */
  public static final int FULL_DEGREE = Integer.MAX_VALUE;

  /** Returns the number of time polynomials that so many nodes determine. */
  int timeColumns(int nodes) {
    return Math.min(timeDegree, nodes - 1) + 1;
  }
}
