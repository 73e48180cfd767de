package org.mortensen.internal.fit;

/**
 * The polynomial at one time, as a function of the state in physical coordinates. Taking a slice
 * costs a pass over all coefficients; evaluating it, only a pass over the terms. Immutable.
 */
public final class Slice {
  private final HyperbolicCross cross;
  private final double[] coefficients;
  private final Box domain;

  Slice(HyperbolicCross cross, double[] coefficients, Box domain) {
    this.cross = cross;
    this.coefficients = coefficients;
    this.domain = domain;
  }

  public double value(double[] point) {
    BasisAtPoint basis = basis(point);
    double value = 0;
    for (int term = 0; term < coefficients.length; term++) {
      value += coefficients[term] * basis.value(term);
    }
    return value;
  }

  public double[] gradient(double[] point) {
    BasisAtPoint basis = basis(point);
    double[] gradient = new double[cross.dimension()];
    for (int term = 0; term < coefficients.length; term++) {
      for (int factor = 0; factor < cross.factors(term); factor++) {
        gradient[cross.coordinate(term, factor)] += coefficients[term] * basis.slope(term, factor);
      }
    }
    return gradient;
  }

  /** Returns the symmetric Hessian, row by row. */
  public double[] hessian(double[] point) {
    BasisAtPoint basis = basis(point);
    int n = cross.dimension();
    double[] hessian = new double[n * n];
    for (int term = 0; term < coefficients.length; term++) {
      int factors = cross.factors(term);
      for (int one = 0; one < factors; one++) {
        int row = cross.coordinate(term, one) * n;
        for (int other = cross.degree(term, one) > 1 ? one : one + 1; other < factors; other++) {
          hessian[row + cross.coordinate(term, other)] +=
              coefficients[term] * basis.curvature(term, one, other);
        }
      }
    }
    for (int i = 1; i < n; i++) {
      for (int j = 0; j < i; j++) {
        hessian[i * n + j] = hessian[j * n + i];
      }
    }
    return hessian;
  }

  private BasisAtPoint basis(double[] point) {
    return new BasisAtPoint(cross, domain.unit(point), domain.halfWidth());
  }
}
