package org.mortensen.internal.solver.sequential;

import org.mortensen.internal.solver.mesh.Marcher;
import org.mortensen.internal.solver.transition.Dynamics;

/**
 * The relative errors that a pass works to.
 *
 * @param path that which the steps may leave in the states
 * @param matrices that which they may leave in the std values
 * @param estimate that which old linearisations may leave in each row's estimate; infinite for the
 *     extended Kalman filter, which never relinearises
 * @param std that which they may leave in its std; infinite if only the path is wanted
 * @param patience a factor on the work that a hard solve may take
 * @param searches whether to look for lower minima than the one that starts at the prior
 */
record Effort(
    double path, double matrices, double estimate, double std, double patience, boolean searches) {
  /** Rounding leaves about this much error. */
  static final double FINEST = 1e-11;

  /** The patience of a quick look. */
  static final double QUICK = 0.1;

  /**
   * The estimate remembers the local errors of some tens of steps; an audit corrects this guess.
   */
  private static final double LOCAL = 1.0 / 20;

  /**
   * Above this tolerance, the steps' own grows only as its root. Their errors cannot be revised, an
   * unstable model magnifies them a hundredfold at times, and a higher order costs little.
   */
  private static final double CHEAP = 1e-5;

  /** On the way to a whole path, the rows need only stay in the right basin. */
  private static final double ROUGH = 1e-2;

  /** Returns the effort for an estimate at every row. */
  static Effort estimating(double tolerance, Dynamics dynamics) {
    double reachable = Math.max(tolerance, FINEST);
    // An old linearisation spoils the std in first order, and the estimate only in second. Holding
    // both to the tolerance would take a pass over the whole past at every row.
    double factor = dynamics.isLinear() ? 1 : dynamics.n > 8 ? 100 : dynamics.continuous ? 8 : 50;
    double std = Math.min(0.1, factor * reachable);
    return new Effort(reachable, std, reachable, std, 1, false);
  }

  /** Returns the effort of the extended Kalman filter. */
  static Effort filtering(double tolerance) {
    double reachable = Math.max(tolerance, FINEST);
    return new Effort(
        reachable, reachable, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, 1, false);
  }

  /** Returns the effort for a few whole paths, for which the rows only lead to the minimum. */
  static Effort solving(double tolerance, boolean hessian, double patience) {
    double reachable = Math.max(tolerance, FINEST);
    double rough = Math.max(tolerance, ROUGH);
    return new Effort(
        reachable,
        hessian ? reachable : Math.min(rough, 50 * reachable),
        rough,
        Double.POSITIVE_INFINITY,
        patience,
        false);
  }

  Effort searching(boolean search) {
    return new Effort(path, matrices, estimate, std, patience, search);
  }

  /** Returns the effort that holds each row's estimate and std to the path's accuracy as well. */
  Effort atEveryRow() {
    return new Effort(path, matrices, path, 2 * path, patience, searches);
  }

  boolean keepsStd() {
    return std < Double.POSITIVE_INFINITY;
  }

  boolean relinearises() {
    return estimate < Double.POSITIVE_INFINITY;
  }

  Marcher.Tolerance local() {
    double steps = Math.min(path, Math.sqrt(path * CHEAP));
    return new Marcher.Tolerance(
        LOCAL * steps, (matrices > path ? 2 * LOCAL : LOCAL) * matrices, matrices <= path);
  }

  Effort tightened(double factor) {
    return new Effort(
        Math.max(path / factor, FINEST),
        Math.max(matrices / Math.sqrt(factor), FINEST),
        Math.max(estimate / factor, FINEST),
        Math.max(std / Math.sqrt(factor), FINEST),
        patience,
        searches);
  }
}
