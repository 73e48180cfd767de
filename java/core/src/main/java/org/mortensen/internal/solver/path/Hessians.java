package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * Chooses and factors the Hessians of one {@link Newton} solve, and aims its steps. Gauss-Newton's
 * stands in where the full one is not that of a minimum, or cannot be trusted yet.
 */
final class Hessians {
  /** Within this distance of the solution, a front's curvature is near enough its final one. */
  private static final double NEAR_FRONT = 0.03;

  /**
   * Far from a minimum Gauss-Newton does best, and needs about this many line searches to get near.
   */
  private static final int CREEPING = 5;

  final Fronts fronts = new Fronts();

  /** Whether all steps were linearised anew, and whether a full Hessian was not a minimum's. */
  boolean refactored;

  boolean crossedSaddle;

  /** Whether a line search was begun, and how many have lowered the energy. */
  boolean searched;

  int searches;

  private final PathSolver solver;
  private final Lineariser lineariser;
  private final Goal goal;
  private final ErrorScale scale;

  /** Beside fronts, whether the next factoring may keep the other steps' elements. */
  private boolean keepsCalm;

  /** The share of the curvature that the next faded factors leave out. */
  private double fading = 0.25;

  Hessians(PathSolver solver, Stage[] window, Goal goal) {
    this.solver = solver;
    this.goal = goal;
    lineariser = solver.lineariser;
    scale = goal.scale();
    findFronts(window);
    keepsCalm = goal.factors() == Double.POSITIVE_INFINITY;
  }

  /** Factors a window, with the full Hessian if that serves. */
  Iterate renew(Stage[] window) {
    if (!fronts.isEmpty()) {
      return curvedAtFront(gaussNewton(window));
    }
    Stage[] full = window.clone();
    if (!lineariser.evaluate(full, scale)) {
      return Iterate.failed(full);
    }
    boolean finite = factor(full, true);
    crossedSaddle |= finite && fronts.isEmpty() && !isMinimum(full);
    Iterate newton =
        finite && fronts.isEmpty() && isMinimum(full)
            ? aim(full, true, true, 0)
            : Iterate.failed(full);
    return newton.isFinite() ? newton : faded(full);
  }

  /**
   * Factors a window without the full Hessian. Gauss-Newton creeps where the curvature matters, as
   * near a saddle. So once it has, as much of the curvature is kept as leaves a minimum. On a front
   * or a corner, slow progress has another cause.
   */
  Iterate faded(Stage[] window) {
    if (searches < CREEPING || !fronts.isEmpty() || solver.hasCorners) {
      return gaussNewton(window);
    }
    Point[] points = new Point[window.length];
    Arrays.setAll(points, k -> window[k].point().priced(1 - fading));
    Stage[] plain = window.clone();
    Stage[] weaker = Stage.moved(window, points, 1);
    boolean serves =
        lineariser.evaluate(plain, scale)
            && lineariser.evaluate(weaker, scale)
            && lineariser.factor(weaker, true, scale)
            && isMinimum(weaker);
    Iterate faded = Iterate.failed(window);
    if (serves) {
      Arrays.setAll(plain, k -> plain[k].withFactorsOf(weaker[k]));
      faded = aim(plain, false, true, 0);
    }
    // Within bounds, a step may also find no minimum once it lets go of a hold.
    fading = faded.isFinite() ? fading / 2 : Math.min(0.75, 3 * fading);
    return faded.isFinite() ? faded : gaussNewton(window);
  }

  /**
   * Returns the Newton step from the states of a Gauss-Newton iterate, if that is near or creeps,
   * and the full Hessian serves.
   */
  private Iterate curvedAtFront(Iterate plain) {
    if (!plain.isFinite() || (plain.size() > NEAR_FRONT && searches < CREEPING)) {
      return plain;
    }
    Stage[] full = repriced(plain);
    if (!(lineariser.evaluate(full, scale) && factor(full, true) && isMinimum(full))) {
      return plain;
    }
    Point[] targets = targets(full);
    if (targets == null) {
      return plain;
    }
    Arrays.setAll(full, k -> plain.window()[k].withFactorsOf(full[k]));
    return iterate(full, targets, true, true, 0);
  }

  /** A front's curvature cancels only with the costates that were found for its very states. */
  static Stage[] repriced(Iterate iterate) {
    Point[] points = new Point[iterate.window().length];
    Arrays.setAll(points, k -> iterate.targets()[k].at(iterate.window()[k].state()));
    points[0] = iterate.targets()[0]; // The first node must stay on its arrival cost.
    return Stage.moved(iterate.window(), points, 1);
  }

  Iterate gaussNewton(Stage[] window) {
    Stage[] plain = window.clone();
    for (int k = 0; !fronts.isEmpty() && k < plain.length; k++) {
      plain[k] = fronts.hold(plain[k]) ? plain[k].symplectic() : plain[k];
    }
    return lineariser.evaluate(plain, scale) && factor(plain, false)
        ? aim(plain, false, true, 0)
        : Iterate.failed(plain);
  }

  boolean factor(Stage[] window, boolean curvature) {
    // While a front settles, the rest hardly moves: it is linearised once, if the std needs that.
    boolean keep = !fronts.isEmpty() && !searched && (keepsCalm || !curvature);
    Predicate<Stage> wanted =
        stage -> !keep || fronts.hold(stage) || stage.edge().step().checkedAt() == null;
    refactored |= !keep;
    keepsCalm |= curvature;
    boolean finite = lineariser.factor(window, curvature, scale, wanted);
    if (finite && curvature) {
      findFronts(window);
    }
    return finite;
  }

  /** The short step that holds a delayed jump has a front's curvature, but it moves freely. */
  private void findFronts(Stage[] window) {
    if (!lineariser.dynamics.estimatesDelay) {
      fronts.find(window);
    }
  }

  Iterate aim(Stage[] window, boolean curved, boolean fresh, double strayed) {
    Stage[] held = solver.bounds.isEmpty() ? window : window.clone();
    Point[] targets = targets(held);
    return targets == null
        ? Iterate.failed(window)
        : iterate(held, targets, curved, fresh, strayed);
  }

  /** Returns the step with the kept factors, from a window that is being evaluated. */
  Iterate chord(Evaluation evaluation, boolean curved, double strayed) {
    Stage[] window = evaluation.window();
    if (!solver.bounds.isEmpty()) {
      return evaluation.isFinite() ? aim(window, curved, false, strayed) : Iterate.failed(window);
    }
    Point[] targets = solver.sweep.targets(evaluation, goal.end());
    return evaluation.isFinite()
        ? iterate(window, targets, curved, false, strayed)
        : Iterate.failed(window);
  }

  private Iterate iterate(
      Stage[] window, Point[] targets, boolean curved, boolean fresh, double strayed) {
    double size = PathSolver.distance(window, targets, scale);
    return new Iterate(window, targets, size, curved, fresh, strayed + size, 1);
  }

  /** Returns the Newton step within the bounds, and leaves its holds in the window. */
  private Point @Nullable [] targets(Stage[] window) {
    return solver.bounds.isEmpty()
        ? solver.sweep.targets(window, goal.end())
        : ActiveSet.targets(solver, window, goal.end(), scale);
  }

  boolean isMinimum(Stage[] window) {
    return PathSolver.isMinimum(window, goal.end() != null);
  }
}
