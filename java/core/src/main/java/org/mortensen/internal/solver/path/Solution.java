package org.mortensen.internal.solver.path;

import java.util.Optional;
import org.mortensen.internal.solver.sample.Status;

/**
 * How a solve of a window ended.
 *
 * @param window the solution, or the best iterate; its factors are usable unless the status is
 *     NOT_FINITE
 * @param priced an iterate with the same energy, which may have been evaluated already
 * @param remainder for each state at the end, the size of the corrections that were not made
 * @param refactored whether the factors were renewed at or next to the solution
 * @param crossedSaddle whether it passed where the Hessian is not that of a minimum
 * @param onCorner whether the minimum lies on a corner of the model
 * @param roughFront whether the factors are Gauss-Newton's, because the curvature within a front
 *     did not cancel
 * @param cause an expression that was not finite in the way of a failed solve
 */
public record Solution(
    Stage[] window,
    Stage[] priced,
    Status status,
    double[] remainder,
    boolean refactored,
    boolean crossedSaddle,
    boolean onCorner,
    boolean roughFront,
    Optional<String> cause,
    Fronts fronts) {

  /** Returns the failure to reach an end that the bounds exclude. */
  public static Solution outside(Stage[] window) {
    return new Solution(
        window,
        window,
        Status.OUT_OF_BOUNDS,
        new double[0],
        false,
        false,
        false,
        false,
        Optional.empty(),
        new Fronts());
  }

  /** Returns this solution as the sequel of an earlier solve, after which it was refactored. */
  public Solution after(Solution earlier) {
    boolean crossed = crossedSaddle || earlier.crossedSaddle;
    return new Solution(
        window, priced, status, remainder, true, crossed, onCorner, roughFront, cause, fronts);
  }

  public boolean converged() {
    return status == Status.CONVERGED;
  }
}
