package org.mortensen.internal.solver.transition;

import org.jspecify.annotations.Nullable;

/**
 * A solution of the state and costate equations over one step, from the state of its first node.
 *
 * @param cost that of the disturbances and of continuous readings along it; NaN if the step failed
 * @param bend how much an explicit step's rate changed, times its length, over the error scale
 * @param stages the state and costate at each stage of an implicit step
 * @param evaluated false if the ends are only what Newton's method predicts, and the cost unknown
 */
public record Arc(
    double[] startCostate,
    double[] end,
    double[] endCostate,
    double cost,
    double bend,
    double @Nullable [] stages,
    boolean evaluated) {

  /** Returns an arc that is taken to join two nodes, with a guess at the stages if there is one. */
  public static Arc assumed(
      double[] startCostate, double[] end, double[] endCostate, double @Nullable [] stages) {
    return new Arc(startCostate, end, endCostate, 0, 0, stages, false);
  }

  public boolean failed() {
    return Double.isNaN(cost);
  }
}
