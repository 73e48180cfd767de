package org.mortensen.internal.sequential;

/**
 * The accuracy that a run works to.
 *
 * @param mesh the relative error allowed from the time steps
 * @param tracking the relative error allowed in each row's estimate from old linearisations
 * @param patience a window is linearised again at most this often while its own length in rows
 *     arrives, which bounds the cost of a row
 * @param hessian whether the Hessian of V is wanted as well as its inverse
 */
record Effort(double mesh, double tracking, double patience, boolean hessian) {
  private static final double PATIENCE = 256;

  /** Rounding leaves about this much error. */
  private static final double FINEST = 1e-11;

  /** Returns the effort for an estimate at every row. */
  static Effort estimating(double tolerance) {
    double reachable = Math.max(tolerance, FINEST);
    return new Effort(reachable, reachable, PATIENCE, false);
  }

  /** Returns the effort for a few whole paths, for which the rows only lead to the minimum. */
  static Effort solving(double tolerance, boolean hessian) {
    return new Effort(Math.max(tolerance, FINEST), Math.max(tolerance, 1e-2), PATIENCE, hessian);
  }

  Effort tightened(double factor) {
    return new Effort(
        Math.max(mesh / factor, FINEST),
        Math.max(tracking / factor, FINEST),
        patience * factor,
        hessian);
  }
}
