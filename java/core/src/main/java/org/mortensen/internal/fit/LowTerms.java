package org.mortensen.internal.fit;

import java.util.Arrays;

/**
 * Sets the terms up to degree 2 of a polynomial in unit coordinates, from derivatives at the
 * centre. The basis must hold all of those terms, in any order, with the constant first.
 */
final class LowTerms {
  private LowTerms() {}

  /** Adds u'Hu / 2, where u_i^2 = (T_2(u_i) + 1) / 2. */
  static void addHessian(Terms terms, double[] coefficients, double[] hessian) {
    int n = terms.dimension();
    for (int term = 0; term < terms.size(); term++) {
      if (terms.totalDegree(term) == 2) {
        int i = terms.coordinate(term, 0);
        int j = terms.coordinate(term, terms.factors(term) - 1);
        double coefficient = hessian[i * n + j] / (i == j ? 4 : 1);
        coefficients[term] += coefficient;
        coefficients[0] += i == j ? coefficient : 0;
      }
    }
  }

  /** Changes the lowest terms so that the polynomial has the wanted derivatives of a contact. */
  static void match(Terms terms, double[] coefficients, Slice.Jet wanted, Contact contact) {
    Box cube = Box.cube(terms.dimension());
    Slice.Jet found = new Slice(terms, coefficients, cube).jet(cube.centre());
    coefficients[0] += wanted.value() - found.value();
    for (int term = 0; term < terms.size(); term++) {
      if (terms.totalDegree(term) == 1) {
        int i = terms.coordinate(term, 0);
        coefficients[term] += wanted.gradient()[i] - found.gradient()[i];
      }
    }
    if (contact == Contact.HESSIAN) {
      double[] missing = new double[wanted.hessian().length];
      Arrays.setAll(missing, entry -> wanted.hessian()[entry] - found.hessian()[entry]);
      addHessian(terms, coefficients, missing);
    }
  }
}
