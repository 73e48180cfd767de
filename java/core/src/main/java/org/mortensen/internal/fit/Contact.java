package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.List;

/** How many derivatives a fit of pairs takes exactly from the sample at the centre of its box. */
public enum Contact {
  /** The value and the gradient: the polynomial has V's minimum, at V's minimiser. */
  GRADIENT(1),
  /** The Hessian too, as an observer needs it. */
  HESSIAN(2);

  /** The highest order of those derivatives, and the total degree up to which nothing is fitted. */
  final int order;

  Contact(int order) {
    this.order = order;
  }

  /** Returns every term up to a total degree, by increasing degree. */
  static List<Term> upToDegree(int dimension, int degree) {
    List<Term> terms = new ArrayList<>(List.of(Term.CONSTANT));
    for (int k = 0; k < terms.size() && terms.get(k).totalDegree() < degree; k++) {
      for (int i = terms.get(k).last(); i < dimension; i++) {
        terms.add(terms.get(k).raised(i));
      }
    }
    return terms;
  }
}
