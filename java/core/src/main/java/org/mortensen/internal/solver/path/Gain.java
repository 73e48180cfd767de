package org.mortensen.internal.solver.path;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.cost.RowFit;

/**
 * What a node's row and its step's information do to the covariance; see {@link Riccati}.
 *
 * @param fit the row as it was linearised
 * @param triangle T; absent if nothing changed
 * @param rotations for each term of the row and then each hold, its rotations; absent for one that
 *     was simply added
 * @param collapses whether a variance shrinks by many digits; see {@link DiffuseStart}
 */
public record Gain(
    Covariance prior,
    Covariance posterior,
    @Nullable RowFit fit,
    double @Nullable [] triangle,
    @Nullable Rotations[] rotations,
    Holds holds,
    boolean collapses) {

  private static final Rotations[] NO_TERMS = new Rotations[0];

  /** Returns the gain of a node where nothing is learnt. */
  public static Gain none(Covariance prior) {
    return none(prior, Holds.NONE);
  }

  /** Returns a stand-in that remembers some holds until the node is factored. */
  public static Gain none(Covariance prior, Holds holds) {
    return new Gain(prior, prior, null, null, NO_TERMS, holds, false);
  }
}
