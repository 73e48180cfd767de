package org.mortensen.internal.solver.path;

/**
 * Gentleman's rotations without square roots, which merge one weighted equation h xi = y into a
 * triangular system T xi = theta with weights E. No weight is ever subtracted, so a reading may be
 * any number of times more precise than its prediction.
 */
final class Rotations {
  /** For each pivot: the equation's entry there, and the rotation's scaled cosine and sine. */
  private final double[] numbers;

  /** The weight of what is left of the equation: 1 / the variance of its innovation. */
  private final double remaining;

  /** Merges an equation into a unit lower T and its weights. It overwrites all three. */
  Rotations(double[] h, double weight, double[] triangle, double[] weights) {
    int n = weights.length;
    numbers = new double[3 * n];
    double rest = weight;
    for (int i = n - 1; i >= 0; i--) {
      double entry = h[i];
      double sum = weights[i] + rest * entry * entry;
      double cosine = weights[i] / sum;
      double sine = rest * entry / sum;
      numbers[3 * i] = entry;
      numbers[3 * i + 1] = cosine;
      numbers[3 * i + 2] = sine;
      weights[i] = sum;
      rest *= cosine;
      for (int k = 0; entry != 0 && k < i; k++) {
        double old = h[k];
        h[k] = old - entry * triangle[i * n + k];
        triangle[i * n + k] = cosine * triangle[i * n + k] + sine * old;
      }
    }
    remaining = rest;
  }

  /** Merges a right side y into theta, and returns the weighted rest of it. */
  double merge(double y, double[] theta) {
    double rest = y;
    for (int i = theta.length - 1; i >= 0; i--) {
      double old = theta[i];
      theta[i] = numbers[3 * i + 1] * old + numbers[3 * i + 2] * rest;
      rest -= numbers[3 * i] * old;
    }
    return remaining * rest;
  }

  /**
   * Undoes the merge for the weighted residuals E (T xi - theta), and returns the equation's own:
   * its weight times (y - h xi), found without that difference.
   */
  double split(double weightedRest, double[] residuals) {
    double own = -weightedRest;
    for (int i = 0; i < residuals.length; i++) {
      double old = residuals[i];
      residuals[i] = numbers[3 * i + 1] * old - numbers[3 * i] * own;
      own += numbers[3 * i + 2] * old;
    }
    return -own;
  }
}
