package org.mortensen.internal.fit;

import java.util.Arrays;

/**
 * The polynomial at one time, as a function of the state in physical coordinates. Taking a slice
 * costs a pass over all coefficients; evaluating it, only a pass over the terms. Immutable.
 */
public final class Slice {
  private final Terms terms;
  private final double[] coefficients;
  private final Box domain;

  /** A value with its gradient and its symmetric Hessian, row by row. */
  public record Jet(double value, double[] gradient, double[] hessian) {
    /** Returns the derivatives in the state over a unit for each coordinate. */
    Jet inUnitsOf(double[] unit) {
      int n = unit.length;
      Jet scaled = new Jet(value, new double[n], new double[n * n]);
      Arrays.setAll(scaled.gradient, i -> gradient[i] * unit[i]);
      Arrays.setAll(scaled.hessian, entry -> hessian[entry] * unit[entry / n] * unit[entry % n]);
      return scaled;
    }
  }

  Slice(Terms terms, double[] coefficients, Box domain) {
    this.terms = terms;
    this.coefficients = coefficients;
    this.domain = domain;
  }

  public double value(double[] point) {
    return sum(point, false).value();
  }

  public double[] gradient(double[] point) {
    return sum(point, false).gradient();
  }

  public double[] hessian(double[] point) {
    return jet(point).hessian();
  }

  /** Returns all three, for the price of the Hessian alone. */
  public Jet jet(double[] point) {
    return sum(point, true);
  }

  private Jet sum(double[] point, boolean hessian) {
    BasisAtPoint basis = new BasisAtPoint(terms, domain.unit(point), domain.halfWidth());
    return new TermSum(terms, basis, hessian).of(coefficients);
  }
}
