package org.mortensen.internal.solver.path;

import org.mortensen.internal.solver.transition.Element;

/** The determinant in Laplace's approximation of the likelihood. */
public final class Laplace {
  private Laplace() {}

  /**
   * Returns the logarithm of the determinant of a window's Hessian, over that of its priors and
   * disturbances alone. It is the sum of the sweep's pivots, and like the std it ignores the
   * bounds.
   */
  public static double logDeterminant(Stage[] window) {
    double sum = 0;
    for (Stage stage : window) {
      double[] before = stage.gain().prior().free().pivots;
      double[] after = stage.gain().posterior().free().pivots;
      for (int i = 0; before != after && i < before.length; i++) {
        sum += Math.log(Math.abs(before[i] / after[i]));
      }
      Edge edge = stage.onward();
      sum += edge == null ? 0 : withinStep(edge.element());
    }
    return sum;
  }

  /** The curvature that a step's own disturbances meet, to first order: half the trace of G W. */
  private static double withinStep(Element element) {
    double[] information = element.information();
    double trace = 0;
    for (int k = 0; information != null && k < information.length; k++) {
      trace += information[k] * element.gramian()[k];
    }
    return trace / 2;
  }
}
