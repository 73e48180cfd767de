package org.mortensen.internal.solver.bdf4;

/**
 * How open-loop problems are solved on their grid.
 *
 * @param tolerance the relative error at which an iteration stops
 */
public record SolverSettings(Solver solver, double tolerance) {
  /** The iteration. */
  public enum Solver {
    NEWTON,
    GRADIENT
  }
}
