package org.mortensen.internal.solver.sequential;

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
  private static final double PATIENCE = 1024;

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

  /**
   * Returns the relative error allowed in a std from old linearisations. They spoil the std in
   * first order but the estimate only in second, so holding both to the tolerance would take a pass
   * over the whole past at every row. Small continuous problems come closest to affording that.
   */
  double std(Layout layout) {
    return Math.min(0.03, tracking * (layout.continuous && layout.n <= 8 ? 8 : 50));
  }

  Effort tightened(double factor) {
    return new Effort(
        Math.max(mesh / factor, FINEST),
        Math.max(tracking / factor, FINEST),
        patience * factor,
        hessian);
  }
}
