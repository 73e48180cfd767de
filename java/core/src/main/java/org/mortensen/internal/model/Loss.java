package org.mortensen.internal.model;

import org.hipparchus.special.Erf;
import org.hipparchus.special.Gamma;

/** What a reading costs, as a function of its misfit r in units of its std. */
public sealed interface Loss {
  Loss GAUSSIAN = new Gaussian();

  double cost(double r);

  /**
   * Returns the slope over r: the weight of iteratively reweighted least squares, at most about 1.
   */
  double weight(double r);

  /** Returns the second derivative. */
  double curvature(double r);

  /** Returns the logarithm of the integral of exp(-cost), which makes it a density. */
  double logNormaliser();

  /** Least squares. */
  record Gaussian() implements Loss {
    @Override
    public double cost(double r) {
      return r * r / 2;
    }

    @Override
    public double weight(double r) {
      return 1;
    }

    @Override
    public double curvature(double r) {
      return 1;
    }

    @Override
    public double logNormaliser() {
      return Math.log(2 * Math.PI) / 2;
    }
  }

  /** Least squares up to a threshold, and linear beyond. */
  record Huber(double threshold) implements Loss {
    @Override
    public double cost(double r) {
      return Math.abs(r) <= threshold ? r * r / 2 : threshold * (Math.abs(r) - threshold / 2);
    }

    @Override
    public double weight(double r) {
      return Math.abs(r) <= threshold ? 1 : threshold / Math.abs(r);
    }

    @Override
    public double curvature(double r) {
      return Math.abs(r) <= threshold ? 1 : 0;
    }

    @Override
    public double logNormaliser() {
      double core = Math.sqrt(2 * Math.PI) * Erf.erf(threshold / Math.sqrt(2));
      return Math.log(core + 2 * Math.exp(-threshold * threshold / 2) / threshold);
    }
  }

  /** That of Student's t distribution. It is not convex. */
  record Student(double degrees) implements Loss {
    @Override
    public double cost(double r) {
      return (degrees + 1) / 2 * Math.log1p(r * r / degrees);
    }

    @Override
    public double weight(double r) {
      return (degrees + 1) / (degrees + r * r);
    }

    @Override
    public double curvature(double r) {
      return weight(r) * (degrees - r * r) / (degrees + r * r);
    }

    @Override
    public double logNormaliser() {
      return Math.log(degrees * Math.PI) / 2
          + Gamma.logGamma(degrees / 2)
          - Gamma.logGamma((degrees + 1) / 2);
    }
  }
}
