package org.mortensen.internal.solver.mesh;

import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * Measures what the steps' errors add up to along a solved window. It crosses each step with the
 * next finer scheme, and carries the differences through the sweep, as a Newton correction would.
 */
public final class Audit {
  /** Two paths' variances at a row are taken to differ by up to this factor without a pole. */
  private static final double POLE = 2;

  private final PathSolver solver;
  private final Stage[] coarse;
  private final Stage[] fine;
  private final ErrorScale scale;
  private final boolean finite;

  public Audit(PathSolver solver, Stage[] window, ErrorScale scale) {
    this.solver = solver;
    this.scale = scale;
    coarse = window.clone();
    boolean good = solver.lineariser.evaluate(coarse, scale);
    fine = coarse.clone();
    for (int k = 0; k + 1 < fine.length; k++) {
      fine[k] = coarse[k].withStep(coarse[k].edge().step().finer());
    }
    finite = good && solver.lineariser.evaluate(fine, scale);
  }

  /** Returns [node][state]: the error of the estimate from the data up to each node, or NaN. */
  public double[][] filterErrors() {
    double[][] errors = solver.sweep.filtered(fine, coarse);
    double[][] own = solver.sweep.filtered(coarse, coarse);
    double[][] smoothed = null;
    for (int k = 0; k < errors.length; k++) {
      if (coarse[k].gain().posterior().isDefinite()) {
        errors[k] = difference(errors[k], own[k]);
      } else {
        // V is not convex where this path passes, so its quadratic has no minimiser to move.
        smoothed = smoothed == null ? pathErrors() : smoothed;
        errors[k] = smoothed[k];
      }
    }
    return errors;
  }

  /**
   * Scales a node's filter errors, in place, to the path on which its estimate was found. They are
   * the covariance times a force, and along a path that later rows have bent, the covariance can
   * pass near a pole that the estimate never saw.
   *
   * @param std that of the estimate
   */
  public static void toOwnPath(double[] errors, Stage node, double[] std) {
    Covariance here = node.gain().posterior().free();
    double[] bent = here.isDefinite() ? here.std() : std;
    for (int i = 0; i < errors.length; i++) {
      double swelling = Math.pow(bent[i] / std[i], 2) / POLE;
      errors[i] /= swelling > 1 && std[i] > 0 ? swelling : 1;
    }
  }

  /** Returns [node][state]: the error of the path given all the data, or NaN. */
  public double[][] pathErrors() {
    Point[] moved = solver.sweep.targets(fine, null);
    Point[] own = solver.sweep.targets(coarse, null);
    double[][] errors = new double[own.length][];
    for (int k = 0; k < errors.length; k++) {
      errors[k] = difference(moved[k].state(), own[k].state());
    }
    return errors;
  }

  private double[] difference(double[] a, double[] b) {
    double[] difference = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      difference[i] = finite ? a[i] - b[i] : Double.NaN;
    }
    return difference;
  }

  /** Returns each step's local error. */
  public double[] localErrors() {
    double[] errors = new double[coarse.length - 1];
    for (int k = 0; k < errors.length; k++) {
      errors[k] =
          coarse[k].localError(
              solver.lineariser.transitions,
              coarse[k].crossing(),
              coarse[k].edge().arc(),
              fine[k].edge().arc(),
              scale);
    }
    return errors;
  }

  /**
   * Returns the local tolerance that would shrink the sum of the errors by a factor, if each step
   * above it were brought down to it.
   */
  public static double toleranceFor(double[] localErrors, double factor) {
    double all = 0;
    double tolerance = 0;
    for (double error : localErrors) {
      all += Math.min(error, 1);
      tolerance = Math.max(tolerance, Math.min(error, 1));
    }
    for (double left = all; left > all / factor; ) {
      tolerance /= 2;
      left = 0;
      for (double error : localErrors) {
        left += Math.min(error, tolerance);
      }
    }
    return tolerance;
  }
}
