package org.mortensen.internal.solver.bdf4;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.support.linear.Cholesky;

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

  /** Below this size of correction, a slow iteration is due to the grid and not to the start. */
  private static final double FAR = 1e-2;

  private final Structure s;
  private final Linearisation along;
  private final Residuals residuals;
  private final RiccatiSweep riccati;
  private final NewtonStep step;
  private final Cholesky endHessian;
  private final PathNorm norm;
  private final Iterate origin;
  private final Iterate direction;
  private boolean curved;
  private int iterations;
  private int farIterations;
  private double value;

  NewtonSolver(Structure s, Linearisation along) {
    this.s = s;
    this.along = along;
    residuals = new Residuals(s, along);
    riccati = new RiccatiSweep(s, along);
    step = new NewtonStep(s, along, residuals);
    endHessian = new Cholesky(s.n);
    norm = new PathNorm(s.n);
    origin = new Iterate(s.n);
    direction = new Iterate(s.n);
  }

  /** One solve: the path is improved in place, and {@code hessians} receives the sweeps. */
  record Task(
      Mesh mesh,
      Arrival arrival,
      double @Nullable [] end,
      double tolerance,
      Iterate path,
      double[][] hessians) {}

  /** Returns how many corrections the last solve tried before it came close to its solution. */
  int farIterations() {
    return farIterations;
  }

  /** Returns V, after a solve that converged. */
  double value() {
    return value;
  }

  /** Finds V and its Hessian on a path that another solver found. */
  Status evaluate(Task task) {
    if (!linearise(task, true)) {
      return Status.NOT_FINITE;
    }
    value = residuals.lagrangian(task.arrival(), task.path(), task.mesh().steps());
    return sweep(task, true) ? Status.CONVERGED : Status.NOT_A_MINIMUM;
  }

  /** Returns the cost of a solved task's past, where a change of its end has faded to a share. */
  Optional<Arrival> forgottenPast(Task task, double share) {
    Iterate path = task.path();
    linearise(task, s.coupled());
    step.use(task.mesh(), task.hessians(), true);
    int k = Memory.lastForgottenNode(step, task.hessians(), share);
    if (k < TimeGrid.MIN_STEPS) {
      return Optional.empty();
    }
    return Optional.of(
        new Arrival(
            task.mesh().times()[k],
            path.x[k].clone(),
            residuals.lagrangian(task.arrival(), path, k),
            path.lambda[k].clone(),
            task.hessians()[k].clone()));
  }

  /** Solves from any path. */
  Status solve(Task task) {
    iterations = 0;
    if (!linearise(task, true)) {
      return Status.NOT_FINITE;
    }
    return factorise(task) ? iterate(task, correction(task), true) : Status.GRID_TOO_COARSE;
  }

  /**
   * Solves from the path of a solved task with another end, with that task's Riccati sweep. Its
   * linearisation must have been set aside.
   */
  Status solveNearby(Task task, Task solved) {
    iterations = 0;
    curved = true;
    task.path().set(solved.path());
    // The curvature was not set aside, and the sweeps need its part B.
    if (s.coupled() && !linearise(task, true)) {
      return Status.NOT_FINITE;
    }
    step.use(task.mesh(), solved.hessians(), true);
    norm.fit(task.path(), solved.hessians());
    step.assumeSolved();
    along.exchange();
    double size = backward(task);
    along.exchange();
    return iterate(task, size, false);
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
    farIterations = 0;
    boolean current = fresh;
    while (!(current && size <= task.tolerance())) {
      if (!Double.isFinite(size)) {
        return Status.GRID_TOO_COARSE;
      }
      // The error after a full step is about the contraction times the step.
      boolean last = share == 1 && size * contraction <= task.tolerance();
      origin.take(task.path());
      direction.take(step.change);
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
      farIterations = size > FAR || !curved ? iterations : farIterations;
      contraction = Math.min(1, next / size);
      size = next;
      share = Math.min(1, 2 * share);
    }
    Iterate path = task.path();
    int steps = path.steps();
    value =
        residuals.lagrangian(task.arrival(), path, steps)
            + s.kernels.dot(s.n, path.lambda[steps], 0, step.change.x[steps], 0);
    path.set(path, 1, step.change);
    return curved ? Status.CONVERGED : Status.NOT_A_MINIMUM;
  }

  /**
   * Takes a share of the kept step. Returns the size of the next correction, or NaN if the model is
   * not finite there. A last step prepares for a new sweep instead, and returns 0.
   */
  private double trial(Task task, double share, boolean last) {
    iterations++;
    task.path().set(origin, share, direction);
    if (!linearise(task, last)) {
      return Double.NaN;
    }
    return last ? 0 : correction(task);
  }

  private boolean linearise(Task task, boolean withCurvature) {
    return residuals.evaluate(task.mesh(), task.path(), withCurvature);
  }

  private boolean factorise(Task task) {
    curved = sweep(task, true);
    if (!curved && !sweep(task, false)) {
      return false;
    }
    step.use(task.mesh(), task.hessians(), curved);
    norm.fit(task.path(), task.hessians());
    return true;
  }

  /** Runs the Riccati sweep on the present linearisation. Returns false unless at a minimum. */
  private boolean sweep(Task task, boolean withCurvature) {
    return riccati.run(
            task.mesh(), task.arrival(), withCurvature, task.tolerance(), task.hessians())
        && (task.end() != null || endHessian.factor(task.hessians()[task.mesh().steps()]));
  }

  private double correction(Task task) {
    Iterate path = task.path();
    int steps = task.mesh().steps();
    double[] eta = step.forward(task.arrival(), path);
    if (task.end() == null) {
      // The corrected costate lambda + eta + X dx vanishes at a free end.
      for (int i = 0; i < s.n; i++) {
        step.change.x[steps][i] = -path.lambda[steps][i] - eta[i];
      }
      endHessian.solve(step.change.x[steps]);
    }
    return backward(task);
  }

  private double backward(Task task) {
    int steps = task.mesh().steps();
    double[] end = task.end();
    for (int i = 0; end != null && i < end.length; i++) {
      step.change.x[steps][i] = end[i] - task.path().x[steps][i];
    }
    step.backward();
    return norm.of(step.change);
  }
}
