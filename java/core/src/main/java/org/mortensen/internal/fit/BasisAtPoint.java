package org.mortensen.internal.fit;

/** Some terms, with their first and second derivatives, at one point. */
final class BasisAtPoint {
  private final Terms terms;
  private final int stride;

  /** [order of the derivative][coordinate * stride + degree]. */
  private final double[][] table;

  /**
   * Tabulates T_k(unit), with derivatives taken in the variable scale * unit. Differentiating T_k =
   * 2 u T_(k-1) - T_(k-2) gives the recurrences for them.
   */
  BasisAtPoint(Terms terms, double[] unit, double[] scale) {
    this.terms = terms;
    stride = terms.stride();
    table = new double[3][unit.length * stride];
    double[] value = table[0];
    double[] slope = table[1];
    double[] curvature = table[2];
    for (int i = 0; i < unit.length; i++) {
      double u = unit[i];
      double du = 1 / scale[i];
      value[i * stride] = 1;
      value[i * stride + 1] = u;
      slope[i * stride + 1] = du;
      for (int k = i * stride + 2; k < (i + 1) * stride; k++) {
        value[k] = 2 * u * value[k - 1] - value[k - 2];
        slope[k] = 2 * u * slope[k - 1] + 2 * du * value[k - 1] - slope[k - 2];
        curvature[k] = 2 * u * curvature[k - 1] + 4 * du * slope[k - 1] - curvature[k - 2];
      }
    }
  }

  /** Returns the derivatives of one order of all the factors, by coordinate and then by degree. */
  double[] table(int order) {
    return table[order];
  }

  /** Differentiates a term in the coordinates of two of its factors; -1 stands for none. */
  double curvature(int term, int one, int other) {
    double product = 1;
    for (int factor = 0; factor < terms.factors(term); factor++) {
      int order = (factor == one ? 1 : 0) + (factor == other ? 1 : 0);
      product *= table[order][terms.coordinate(term, factor) * stride + terms.degree(term, factor)];
    }
    return product;
  }
}
