package org.mortensen.internal.sampling;

import org.mortensen.internal.model.Model;
import org.mortensen.internal.solver.bdf4.OpenLoopSolver;
import org.mortensen.internal.solver.bdf4.SolverSettings;

/**
 * How a result's tolerance is shared out.
 *
 * @param maxSteps the finest grid that is tried
 */
record Accuracy(double tolerance, int maxSteps) {
  private static final int MAX_STEPS = 100_000;

  /** Fixed rather than taken from the heap, so that every machine picks the same grids. */
  private static final double MAX_BYTES = 3e9;

  static Accuracy of(double tolerance, Model model) {
    int steps = MAX_STEPS;
    while (steps > 400 && OpenLoopSolver.bytes(model, steps) > MAX_BYTES) {
      steps = steps * 9 / 10;
    }
    return new Accuracy(tolerance, steps);
  }

  /** Returns the error allowed to the time grid. */
  double grid() {
    return Math.max(tolerance / 3, 1e-11);
  }

  /** Returns the settings that leave an iteration's error well below the grid's. */
  SolverSettings settings(SolverSettings.Solver solver) {
    return new SolverSettings(solver, grid() / 6);
  }

  /**
   * Returns the share to which a change of the end state must have faded where the past is cut off.
   * The arrival cost's gradient errs by the square of that share, and the error fades once more on
   * its way back.
   */
  double forgotten() {
    return Math.cbrt(grid() / 100);
  }
}
