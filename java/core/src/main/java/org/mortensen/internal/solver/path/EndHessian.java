package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.transition.Crossing;
import org.mortensen.internal.solver.transition.Tableau;

/**
 * Finds the Hessian of V at the end of a solved continuous window by Riccati's equation, in place
 * of new factors. That serves near the window for which its scheme was {@link #chosen}.
 */
public record EndHessian(Tableau scheme) {
  /** Below this size, unrolled steps give the factors for as little. */
  private static final int FEWEST_STATES = 12;

  /**
   * A Hessian this far from that of the kept factors may have another error, or another inertia.
   */
  private static final double NEAR = 0.2;

  /** Returns the one with the fewest stages that a finer one confirms, if there is one. */
  public static Optional<EndHessian> chosen(PathSolver solver, Stage[] window, double tolerance) {
    Covariance kept = Stage.last(window).covariance();
    double[] found = null;
    for (var coarse = new EndHessian(Tableau.ORDER_5); coarse.pays(solver, window); ) {
      EndHessian fine = coarse.finer();
      found = found == null ? coarse.of(solver, window) : found;
      double[] finer = fine.of(solver, window);
      if (found == null || finer == null) {
        break;
      } else if (kept.distance(found, finer) <= tolerance) {
        return Optional.of(coarse);
      }
      coarse = fine;
      found = finer;
    }
    return Optional.empty();
  }

  public EndHessian finer() {
    return new EndHessian(scheme.finer());
  }

  /** Returns whether one may be chosen for a window. */
  public static boolean mayServe(PathSolver solver, Stage[] window) {
    return new EndHessian(Tableau.ORDER_5).pays(solver, window);
  }

  private boolean pays(PathSolver solver, Stage[] window) {
    return solver.lineariser.dynamics.n >= FEWEST_STATES
        && window.length > 1
        && scheme.coarser().order() < Tableau.ORDER_8.order()
        && solver.lineariser.transitions.work.favoursRiccati(
            scheme, window[window.length - 2].edge().step().matrices());
  }

  /** Returns the Hessian, unless a step is implicit or the kept factors are far from it. */
  public double @Nullable [] of(PathSolver solver, Stage[] window) {
    Crossing[] crossings = new Crossing[window.length - 1];
    Arrays.setAll(crossings, k -> window[k].crossing());
    if (Arrays.stream(crossings).anyMatch(crossing -> crossing.step().isImplicit())) {
      return null;
    }
    double[] hessian = window[0].gain().prior().inverse();
    solver.lineariser.transitions.advanceHessian(crossings, scheme, hessian);
    return Stage.last(window).covariance().distance(hessian, null) <= NEAR ? hessian : null;
  }
}
