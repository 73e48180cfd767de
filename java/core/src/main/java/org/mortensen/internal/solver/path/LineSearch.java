package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.path.Rollout.Trial;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * Backtracks along a Newton step until the {@link Merit} falls. A long trial competes with its
 * {@link Rollout}. If even the shortest fails in a model with corners, a corner lies within it, and
 * the search goes on along the step of a {@link Bundle}.
 */
final class LineSearch {
  /** Squared, this is the rounding of the energy: no shorter step can be seen to lower it. */
  static final double ROUNDING = 1e-8;

  /** A trial shorter than this, over the scale, is too nearly linear to need correcting. */
  static final double LINEAR = 1e-3;

  /** A step may be this many times longer than the last that worked, as in a trust region. */
  private static final double GROWTH = 4;

  /**
   * Each step has a merit of its own, so lower ones can lead in a circle. So after this many
   * searches, or at once beside corners, a stable window {@link #shoots}. In any other, a whole
   * step leaves next to no defects, and after this many must end below all the earlier ones.
   */
  private static final int CYCLE = 5;

  /** In a smooth model, a step is seldom cut to less than this share. */
  private static final double JAMMED = 0.1;

  enum Outcome {
    LOWER,
    /** The window is a minimum on a corner, to within its targets. */
    CORNER,
    STUCK
  }

  record Result(Outcome outcome, Stage[] window, Point[] targets, double fraction) {}

  private final PathSolver solver;
  private final Lineariser lineariser;
  private final Goal goal;
  private final Fronts fronts;
  private final ErrorScale scale;
  private final double shortest;
  private final double budget;
  private double radius = Double.POSITIVE_INFINITY;
  private double fraction = 1;
  private int searches;
  private int wholeSteps;
  private int repricings;
  private double lowestWhole = Double.POSITIVE_INFINITY;

  /**
   * Whether only paths without defects are compared, as in single shooting. Their merit is their
   * energy, so the search cannot lead in a circle.
   */
  private boolean shoots;

  private boolean onCorner;
  private boolean needsRollouts;

  /** The last trial that failed though it was finite, and the last that was not finite. */
  private Stage @Nullable [] rejected;

  private Stage @Nullable [] blocked;

  /** Sets up the searches of one solve, which give up once the solver's work passes a budget. */
  LineSearch(PathSolver solver, Goal goal, Fronts fronts, double budget) {
    this.budget = budget;
    this.fronts = fronts;
    this.solver = solver;
    this.goal = goal;
    lineariser = solver.lineariser;
    scale = goal.scale();
    shortest = Math.max(0.1 * goal.tolerance(), 1e-13);
  }

  /**
   * Searches from an evaluated window.
   *
   * @param size the step's {@link PathSolver#distance}
   * @param expand whether the step may be too short, as Gauss-Newton's is near a saddle
   */
  Result along(Stage[] base, Point[] targets, double size, boolean expand) {
    onCorner = false;
    shoots = (solver.hasCorners || ++searches > CYCLE) && canShoot(base);
    if (shoots && hasDefects(base)) {
      Trial closed = rollout().correct(base, base, 0, new Merit(solver, base, targets, goal));
      if (closed != null) {
        return new Result(Outcome.LOWER, closed.window(), targets, 1);
      }
      shoots = false;
    }
    // A row within a front makes the length of one step no guide to that of the next.
    double first = fronts.isEmpty() ? radius / size : GROWTH * fraction;
    Trial lower = backtrack(base, targets, size, Math.min(1, first), shortest, expand);
    if (lower != null) {
      radius = GROWTH * fraction * size;
      Result plain = new Result(Outcome.LOWER, lower.window(), targets, fraction);
      Stage[] across = rejected;
      return solver.hasCorners && across != null && fraction < JAMMED
          ? besideCorner(base, across, plain, lower.merit())
          : plain;
    }
    Result result = solver.hasCorners ? alongCorners(base) : null;
    if (result == null) {
      radius = Double.POSITIVE_INFINITY;
      fraction = 1;
      return new Result(Outcome.STUCK, base, targets, 0);
    }
    return result;
  }

  /** A rollout keeps neither a fixed end nor the bounds of a state that moves. */
  private boolean canShoot(Stage[] window) {
    return fronts.isEmpty()
        && goal.end() == null
        && window.length > 1
        && Arrays.stream(solver.bounds.bounded).allMatch(i -> i >= lineariser.dynamics.moving)
        && Rollout.isStable(window, lineariser.dynamics, scale);
  }

  /** Steps that are cut short by a corner would zigzag across it, so one along it competes. */
  private Result besideCorner(Stage[] base, Stage[] across, Result plain, double merit) {
    Bundle bundle = new Bundle();
    add(bundle, base);
    add(bundle, across);
    Point[] targets = bundle.targets(true);
    double size = PathSolver.distance(base, targets, scale);
    Trial along = size > radius ? backtrack(base, targets, size, 1, radius, false) : null;
    return along != null && along.merit() < merit
        ? new Result(Outcome.LOWER, along.window(), targets, 1)
        : plain;
  }

  private void add(Bundle bundle, Stage[] side) {
    bundle.add(side, solver.sweep.targets(side, goal.end()), solver.sweep.forces(side));
  }

  private @Nullable Result alongCorners(Stage[] base) {
    Bundle bundle = new Bundle();
    add(bundle, base);
    for (Stage[] across = rejected; across != null && !bundle.isFull(); across = rejected) {
      add(bundle, across);
      Point[] targets = bundle.targets(true);
      double size = PathSolver.distance(base, targets, scale);
      if (size <= goal.tolerance()) {
        onCorner = true;
        return new Result(Outcome.CORNER, base, targets, 1);
      }
      Trial lower = backtrack(base, targets, size, 1, shortest, false);
      if (lower != null) {
        return new Result(Outcome.LOWER, lower.window(), targets, 1);
      }
      Stage[] next = rejected;
      Result along = unpriced(base, bundle.targets(false));
      if (along != null) {
        return along;
      }
      rejected = next;
    }
    return null;
  }

  /**
   * The sides differ in proportion to the multipliers, which short steps leave far from their
   * values. No convex combination may then run along the corner, but an affine one does, and its
   * step brings the multipliers up to date. A short one is taken on trust, since the schemes'
   * errors hide its energy.
   */
  private @Nullable Result unpriced(Stage[] base, Point[] targets) {
    double size = PathSolver.distance(base, targets, scale);
    Trial found =
        size > goal.tolerance() ? backtrack(base, targets, size, 1, shortest, false) : null;
    Stage[] lower = found == null ? null : found.window();
    if (lower == null && size < LINEAR && ++repricings <= CYCLE) {
      lower = Stage.moved(base, targets, 1);
      lower = lineariser.evaluate(lower, scale) ? lower : null;
    }
    return lower == null ? null : new Result(Outcome.LOWER, lower, targets, 1);
  }

  private @Nullable Trial backtrack(
      Stage[] base, Point[] targets, double size, double first, double least, boolean expand) {
    Merit merit = new Merit(solver, base, targets, goal);
    double start = merit.of(base);

    rejected = null;
    for (fraction = first; ; fraction /= 2) {
      boolean whole = fraction == 1;
      double bound = whole && wholeSteps >= CYCLE ? Math.min(start, lowestWhole) : start;
      Trial trial = attempt(base, targets, size, merit, bound);
      if (trial != null) {
        wholeSteps += whole ? 1 : 0;
        lowestWhole = whole ? Math.min(lowestWhole, trial.merit()) : lowestWhole;
        return expand && fraction == 1 ? expand(base, targets, size, merit, trial) : trial;
      }
      if (!(fraction * size > least) || solver.work() > budget) {
        return null;
      }
    }
  }

  private Trial expand(Stage[] base, Point[] targets, double size, Merit merit, Trial first) {
    Trial best = first;
    while (2 * fraction * size < 1) {
      fraction *= 2;
      Trial longer = attempt(base, targets, size, merit, best.merit());
      if (longer == null) {
        fraction /= 2;
        break;
      }
      best = longer;
    }
    return best;
  }

  /** Returns the better trial at the present fraction, if its merit is below a bound. */
  private @Nullable Trial attempt(
      Stage[] base, Point[] targets, double size, Merit merit, double bound) {
    Stage[] linear = Stage.moved(base, targets, fraction);
    boolean finite = lineariser.evaluate(linear, scale);
    Trial best = new Trial(linear, finite ? merit.of(linear) : Double.POSITIVE_INFINITY);
    rejected = finite ? linear : null;
    blocked = finite ? blocked : linear;
    boolean priced = fronts.isEmpty() && !shoots;
    double least = !priced ? 0 : solver.hasCorners ? LINEAR : 100 * goal.tolerance();
    if (fraction * size >= least && base.length > 1) {
      Trial rolled = rollout().correct(base, linear, fraction, merit);
      if (shoots && rolled != null && rolled.window().length == base.length) {
        rejected = rolled.window();
      }
      // Across a front or a corner, the price of a trial's defects says nothing of their cost.
      best = priced ? best : new Trial(linear, Double.POSITIVE_INFINITY);
      best = rolled != null && rolled.merit() < best.merit() ? rolled : best;
    }
    if (!(best.merit() < bound)) {
      return null;
    }
    needsRollouts = !(finite && merit.of(linear) < bound);
    return best;
  }

  private static boolean hasDefects(Stage[] window) {
    for (int k = 0; k + 1 < window.length; k++) {
      if (!Arrays.equals(window[k].edge().arc().end(), window[k + 1].state())) {
        return true;
      }
    }
    return false;
  }

  private Rollout rollout() {
    return new Rollout(lineariser, scale, fronts, shoots);
  }

  /** Returns whether the last step taken was too nonlinear to lower the merit without a rollout. */
  boolean neededRollout() {
    return needsRollouts;
  }

  boolean endedOnCorner() {
    return onCorner;
  }

  /** Names an expression that was not finite in the way of a search, if there was one. */
  Optional<String> obstacle() {
    return blocked == null ? Optional.empty() : lineariser.explain(blocked);
  }
}
