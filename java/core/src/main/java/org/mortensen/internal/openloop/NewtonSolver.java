package org.mortensen.internal.openloop;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.sample.Status;

/**
 * Damped Newton's method on the whole state-costate path.
 *
 * <p>A Riccati sweep costs n times more than the two sweeps of a correction, so it is kept for as
 * long as the corrections shrink quickly. The last sweep is made on the converged path, and is the
 * Hessian of V. A step is accepted if the next correction, with the same sweep, is smaller
 * (Deuflhard's natural monotonicity test). Where the sweep blows up, or a free end has no minimum,
 * the Gauss-Newton sweep takes its place.
 */
final class NewtonSolver {
  private static final int MAX_ITERATIONS = 150;
  private static final double SMALLEST_SHARE = 1.0 / 1024;

  /** A sweep is kept while each correction is at most this share of the one before. */
  private static final double QUICK = 0.25;

  /** Leaving a saddle, corrections must grow: Gauss-Newton steps may do so by this factor. */
  private static final double GROWTH = 2;

  private final Structure s;
  private final Linearisation along;
  private final RiccatiSweep riccati;
  private final NewtonStep step;
  private final Cholesky endHessian;
  private final PathNorm norm;
  private final Iterate origin;
  private final Iterate direction;
  private boolean curved;
  private int iterations;

  NewtonSolver(Structure s, Linearisation along, RiccatiSweep riccati, NewtonStep step) {
    this.s = s;
    this.along = along;
    this.riccati = riccati;
    this.step = step;
    endHessian = new Cholesky(s);
    norm = new PathNorm(s.n());
    origin = new Iterate(s.n());
    direction = new Iterate(s.n());
  }

  /** One solve: the path is improved in place, and {@code hessians} receives the sweeps. */
  record Task(
      Mesh mesh,
      Arrival arrival,
      double @Nullable [] end,
      double tolerance,
      Iterate path,
      double[][] hessians) {}

  /** Returns how many corrections the last solve tried. */
  int iterations() {
    return iterations;
  }

  /** Solves from any path. */
  Status solve(Task task) {
    iterations = 0;
    if (!linearise(task, true)) {
      return Status.NOT_FINITE;
    }
    return factorise(task) ? iterate(task, correction(task), true) : Status.GRID_TOO_COARSE;
  }

  /** Solves from a path that is optimal for another end, with that path's Riccati sweep. */
  Status solveNearby(Task task, double[][] sweep) {
    iterations = 0;
    if (!along.evaluate(task.mesh(), task.path().x, task.path().lambda, s.b().size() > 0)) {
      return Status.NOT_FINITE;
    }
    curved = true;
    step.use(task.mesh(), sweep, true);
    norm.fit(task.mesh().steps(), task.path(), sweep);
    step.assumeSolved();
    return iterate(task, backward(task), false);
  }

  /**
   * Iterates from a correction of the given size.
   *
   * @param fresh whether the task's Riccati sweep belongs to its present path
   */
  private Status iterate(Task task, double firstSize, boolean fresh) {
    double size = firstSize;
    double contraction = 1;
    double share = 1;
    boolean current = fresh;
    while (!(current && size <= task.tolerance())) {
      if (!Double.isFinite(size)) {
        return Status.GRID_TOO_COARSE;
      }
      // The error after a full step is about the contraction times the step.
      boolean last = share == 1 && size * contraction <= task.tolerance();
      keepDirection(task);
      double next = trial(task, share, last);
      while (!last && !(next <= size * (curved ? 1 - share / 4 : GROWTH))) {
        share /= 2;
        if (share < SMALLEST_SHARE || iterations > MAX_ITERATIONS) {
          return Double.isNaN(next) ? Status.NOT_FINITE : Status.STALLED;
        }
        next = trial(task, share, false);
      }
      if (iterations > MAX_ITERATIONS) {
        return Status.OUT_OF_ITERATIONS;
      }
      current = last || share < 1 || next > QUICK * size || (!curved && next <= task.tolerance());
      if (current) {
        if (last ? Double.isNaN(next) : !linearise(task, true)) {
          return Status.NOT_FINITE;
        }
        if (!factorise(task)) {
          return Status.GRID_TOO_COARSE;
        }
        next = correction(task);
      }
      contraction = Math.min(1, next / size);
      size = next;
      share = Math.min(1, 2 * share);
    }
    task.path().set(task.path(), 1, step.dx, step.dlambda);
    return curved ? Status.CONVERGED : Status.NOT_A_MINIMUM;
  }

  private void keepDirection(Task task) {
    int steps = task.mesh().steps();
    origin.set(task.path());
    direction.resize(steps);
    NodeRows.copy(step.dx, direction.x, steps);
    NodeRows.copy(step.dlambda, direction.lambda, steps);
  }

  /**
   * Takes a share of the kept step. Returns the size of the next correction, or NaN if the model is
   * not finite there. A last step prepares for a new sweep instead, and returns 0.
   */
  private double trial(Task task, double share, boolean last) {
    iterations++;
    task.path().set(origin, share, direction.x, direction.lambda);
    if (!linearise(task, last)) {
      return Double.NaN;
    }
    return last ? 0 : correction(task);
  }

  private boolean linearise(Task task, boolean withCurvature) {
    Iterate path = task.path();
    if (!along.evaluate(task.mesh(), path.x, path.lambda, withCurvature)) {
      return false;
    }
    along.findResiduals(task.mesh().steps(), path.x, path.lambda);
    return true;
  }

  private boolean factorise(Task task) {
    curved = sweep(task, true);
    if (!curved && !sweep(task, false)) {
      return false;
    }
    step.use(task.mesh(), task.hessians(), curved);
    norm.fit(task.mesh().steps(), task.path(), task.hessians());
    return true;
  }

  /** Runs the Riccati sweep on the present linearisation. Returns false unless at a minimum. */
  boolean sweep(Task task, boolean withCurvature) {
    return riccati.run(
            task.mesh(), task.arrival(), withCurvature, task.tolerance(), task.hessians())
        && (task.end() != null || endHessian.factor(task.hessians()[task.mesh().steps()]));
  }

  private double correction(Task task) {
    Iterate path = task.path();
    int steps = task.mesh().steps();
    double[] eta = step.forward(task.arrival(), path.x[0], path.lambda[0]);
    if (task.end() == null) {
      // The corrected costate lambda + eta + X dx vanishes at a free end.
      for (int i = 0; i < s.n(); i++) {
        step.dx[steps][i] = -path.lambda[steps][i] - eta[i];
      }
      endHessian.solve(step.dx[steps]);
    }
    return backward(task);
  }

  private double backward(Task task) {
    int steps = task.mesh().steps();
    double[] end = task.end();
    for (int i = 0; end != null && i < end.length; i++) {
      step.dx[steps][i] = end[i] - task.path().x[steps][i];
    }
    step.backward();
    return norm.of(step.dx, step.dlambda);
  }
}
