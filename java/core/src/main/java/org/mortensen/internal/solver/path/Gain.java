package org.mortensen.internal.solver.path;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.cost.RowFit;

/**
 * What a node's row and its step's information do to the covariance; see {@link Riccati}.
 *
 * @param fit the row as it was linearised
 * @param triangle T; absent if nothing changed
 * @param rotations for each term of the row, its rotations; absent for one that was simply added
 * @param collapses whether a variance shrinks by many digits; see {@link DiffuseStart}
 * @param shrinkage the factor by which a pivot shrinks, for the one that shrinks or swells most
 */
public record Gain(
    Covariance prior,
    Covariance posterior,
    @Nullable RowFit fit,
    double @Nullable [] triangle,
    @Nullable Rotations[] rotations,
    boolean collapses,
    double shrinkage) {

  private static final Rotations[] NO_TERMS = new Rotations[0];

  /** Returns the gain of a node where nothing is learnt. */
  public static Gain none(Covariance prior) {
    return new Gain(prior, prior, null, null, NO_TERMS, false, 1);
  }
}
