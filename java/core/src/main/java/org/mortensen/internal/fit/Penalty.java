package org.mortensen.internal.fit;

import org.mortensen.run.BadInputException;

/**
 * A term added to the mean squared misfit. It acts on the coefficients of spatial degree 3 and
 * more, so the value function of a linear model is still reproduced.
 */
public record Penalty(Kind kind, double strength) {
  public static final Penalty NONE = new Penalty(Kind.RIDGE, 0);

  /** What the strength multiplies. */
  public enum Kind {
    /** The sum of the squared coefficients. */
    RIDGE,
    /** The sum of their magnitudes, each weighted by {@link Terms#level}. */
    LASSO
  }

  public Penalty {
    if (!(strength >= 0 && Double.isFinite(strength))) {
      throw new BadInputException("the strength of a penalty must be finite and not negative");
    }
  }

  public static Penalty ridge(double strength) {
    return new Penalty(Kind.RIDGE, strength);
  }

  public static Penalty lasso(double strength) {
    return new Penalty(Kind.LASSO, strength);
  }

  static boolean actsOn(Terms terms, int term) {
    return terms.totalDegree(term) > 2;
  }
}
