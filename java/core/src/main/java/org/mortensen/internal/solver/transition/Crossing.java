package org.mortensen.internal.solver.transition;

import org.jspecify.annotations.Nullable;

/**
 * A step with the values at its nodes. An explicit scheme runs forward from the start's state and
 * costate. An implicit one takes the start's state and the end's costate, so that each runs in its
 * stable direction.
 *
 * @param stages a guess at an implicit step's stages
 * @param element an earlier linearisation of the step, whose factors may serve again
 */
public record Crossing(
    Step step,
    double[] state,
    double[] startCostate,
    double[] endCostate,
    double @Nullable [] stages,
    @Nullable Element element) {

  /** Returns the same values for the step with finer schemes, given an arc as a guess. */
  public Crossing finer(Arc guess) {
    return new Crossing(step.finer(), state, startCostate, endCostate, guess.stages(), null);
  }

  /** Returns whether the costate that the step starts from is 0. */
  boolean isUndisturbed() {
    for (double entry : step.isImplicit() ? endCostate : startCostate) {
      if (entry != 0) {
        return false;
      }
    }
    return true;
  }
}
