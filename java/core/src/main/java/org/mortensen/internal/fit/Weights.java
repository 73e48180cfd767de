package org.mortensen.internal.fit;

import org.mortensen.run.BadInputException;

/** The factors on the value, gradient and Hessian rows of a fit. Rows of weight 0 are left out. */
public record Weights(double value, double gradient, double hessian) {
  /** The coefficients of Taylor's formula, which suit rows in unit coordinates. */
  public static final Weights TAYLOR = new Weights(1, 1, 0.5);

  public Weights {
    double sum = value + gradient + hessian;
    if (!(value >= 0 && gradient >= 0 && hessian >= 0 && sum > 0 && Double.isFinite(sum))) {
      throw new BadInputException(
          "the weights must be finite and not negative, and one of them must be positive");
    }
  }
}
