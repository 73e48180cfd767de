package org.mortensen.internal.solver.path;

/**
 * A window with its Newton step.
 *
 * @param size the step's {@link PathSolver#distance}; infinite if the window is not finite
 * @param curved whether the factors are those of the full Hessian
 * @param fresh whether they were made at this very point
 * @param strayed how far the step's end lies from where this solve made them
 * @param contraction the share of the step that would be left after it; 1 if unknown
 */
record Iterate(
    Stage[] window,
    Point[] targets,
    double size,
    boolean curved,
    boolean fresh,
    double strayed,
    double contraction) {

  boolean isFinite() {
    return size < Double.POSITIVE_INFINITY;
  }

  Iterate expecting(double share) {
    return new Iterate(window, targets, size, curved, fresh, strayed, Math.min(1, share));
  }

  static Iterate failed(Stage[] window) {
    return new Iterate(window, new Point[0], Double.POSITIVE_INFINITY, false, true, 0, 1);
  }
}
