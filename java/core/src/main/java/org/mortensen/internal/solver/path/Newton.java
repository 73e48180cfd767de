package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * One solve of a window. A step is taken if the next one is much shorter (Deuflhard's monotonicity
 * test): with the kept factors, or if it is short, with new ones. Otherwise a {@link LineSearch}
 * lowers the energy. A step that failed is tried again with other {@link Hessians}. Only a point
 * with the full Hessian of a minimum has converged.
 */
final class Newton {
  /** A step is taken on trust if the next is at most this share of it. */
  private static final double CONTRACTION = 0.5;

  /** A step that follows a new row usually leaves less than this share of itself. */
  private static final double USUAL_CONTRACTION = 0.03;

  /**
   * A hard solve may take the work of this many factorisations of its window, within a range of
   * times. Neither that nor a lack of patience leaves it fewer than the fewest.
   */
  private static final double FACTORISATIONS = 600;

  private static final double FEWEST_FACTORISATIONS = 25;
  private static final double NANOSECONDS = 1e9;
  private static final double LONGEST = 1e10;

  /** The share of a step's length that is taken to reach every state. */
  private static final double SPREAD = 0.3;

  /**
   * A rollout's energy errs by about this, so a step that shortens the next may raise it so much.
   */
  private static final double FRONT_NOISE = 1e-3;

  /** How far, in std, a path is pushed off a saddle, and how often. */
  private static final double PUSH = 0.3;

  private static final int MOST_PUSHES = 2;

  private final PathSolver solver;
  private final Lineariser lineariser;
  private final Goal goal;
  private final ErrorScale scale;
  private final double evaluationWork;
  private final double factoringWork;
  private final double budget;

  private Iterate at;

  private final Hessians hessians;
  private final Fronts fronts;

  /** Whether a step has failed the test with the factors of its own start. */
  private boolean hard;

  /** Whether new factors have given no shorter step than the last, or a line search was needed. */
  private boolean guarded;

  private boolean roughFront;
  private int pushes;
  private @Nullable LineSearch search;

  Newton(PathSolver solver, Stage[] window, Goal goal) {
    this.solver = solver;
    this.goal = goal;
    lineariser = solver.lineariser;
    scale = goal.scale();
    double weight = Lineariser.weight(window);
    evaluationWork = weight * lineariser.evaluationNanoseconds();
    factoringWork = weight * lineariser.factorNanoseconds();
    double whole = window.length * factoringWork;
    double usual = Math.max(NANOSECONDS, Math.min(LONGEST, FACTORISATIONS * whole));
    budget = solver.work() + Math.max(goal.patience() * usual, FEWEST_FACTORISATIONS * whole);
    hessians = new Hessians(solver, window, goal);
    fronts = hessians.fronts;
    at =
        hessians.isMinimum(window)
            ? hessians.aim(window, true, false, Double.POSITIVE_INFINITY)
            : Iterate.failed(window);
    at = at.isFinite() ? at : hessians.renew(window);
  }

  Solution run() {
    while (at.isFinite()) {
      solver.execution.checkCancelled();
      if (solver.work() > budget) {
        return solution(at.window(), Status.OUT_OF_ITERATIONS, 1);
      }
      Solution solution = isConverged() ? finish(false) : goal.takesOnlyChords() ? chord() : step();
      if (solution != null) {
        return solution;
      }
    }
    return notFinite(at.window());
  }

  /** Takes one step with the kept factors, and gives up if they do not serve. */
  private @Nullable Solution chord() {
    Stage[] trial = Stage.moved(at.window(), at.targets(), 1);
    Iterate next = hessians.chord(lineariser.beginEvaluating(trial, scale), true, 0);
    if (next.size() > Math.max(CONTRACTION * at.size(), goal.tolerance())) {
      return solution(at.window(), Status.STALLED, 1);
    }
    at = next.expecting(2 * ratio(next));
    return null;
  }

  /** Returns whether the std needs new factors, and the step's end is likely to serve for them. */
  private boolean endsNearEnoughToFactor() {
    return at.curved()
        && !hard
        && at.strayed() > goal.factors()
        && USUAL_CONTRACTION * at.size() <= goal.factors();
  }

  /** Takes one step, and returns nothing unless the solve has ended. */
  private @Nullable Solution step() {
    Stage[] trial = Stage.moved(at.window(), at.targets(), 1);
    if (!fronts.isEmpty()) {
      return moveFront(trial);
    }
    Evaluation evaluation = lineariser.beginEvaluating(trial, scale);
    if (endsNearEnoughToFactor() && evaluation.isFinite()) {
      Iterate next = hessians.renew(trial);
      if (next.curved() && next.size() <= Math.max(CONTRACTION * at.size(), goal.tolerance())) {
        at = next.expecting(squared(ratio(next)));
        return null;
      }
    }
    if (at.curved() || at.size() < LineSearch.LINEAR) {
      Iterate next = hessians.chord(evaluation, at.curved(), at.strayed());
      if (Math.max(at.size(), next.size()) <= goal.tolerance()
          || (next.size() <= CONTRACTION * at.size() && !undoesDescent(trial))) {
        Iterate followed = follow(next);
        guarded |= at.fresh() && followed.fresh() && followed.size() >= at.size();
        at = followed;
        return null;
      }
    }
    boolean finite = evaluation.isFinite();
    if (!at.fresh()) {
      at = hessians.renew(at.window());
      return null;
    }
    hard = true;
    if (finite && at.size() < LineSearch.LINEAR && !solver.hasCorners) {
      // The energy of so short a step is lost in the schemes' errors.
      Iterate next = hessians.renew(trial);
      if (next.size() <= CONTRACTION * at.size()) {
        at = next;
        return null;
      }
    }
    return descend();
  }

  /**
   * A front cannot move linearly, even by a small part of its width, and neither old factors nor
   * old costates hold after it has. So its steps are rollouts, each with new factors.
   */
  private @Nullable Solution moveFront(Stage[] linear) {
    hard = true;
    Merit merit = new Merit(solver, at.window(), at.targets(), goal);
    Rollout.Trial trial =
        new Rollout(lineariser, scale, fronts, false).correct(at.window(), linear, 1, merit);
    if (trial != null) {
      Iterate next = hessians.renew(trial.window());
      // Old factors come with defects that hide the energy, and the rollout has none.
      double rise = at.fresh() ? trial.merit() - merit.of(at.window()) : -1;
      boolean shorter = next.size() <= Math.max(CONTRACTION * at.size(), goal.tolerance());
      if (next.isFinite() && rise < (shorter ? FRONT_NOISE : 0)) {
        at = at.fresh() ? next.expecting(2 * ratio(next)) : next;
        return null;
      }
    }
    if (at.fresh()) {
      return descend();
    }
    at = hessians.renew(at.window());
    return null;
  }

  /** Once the steps have failed to shrink, one that raises the energy could close a cycle. */
  private boolean undoesDescent(Stage[] trial) {
    if (!guarded || (at.size() < LineSearch.LINEAR && !solver.hasCorners)) {
      return false;
    }
    Merit merit = new Merit(solver, at.window(), at.targets(), goal);
    return merit.of(trial) > merit.of(at.window());
  }

  /** Goes on with the kept factors, unless new ones cost less than the steps that they save. */
  private Iterate follow(Iterate next) {
    double ratio = ratio(next);
    // A first ratio holds only half of the second-order term that later ones will. That term may
    // also cancel by chance, and is then taken to be what a model that bends on its scale has.
    Iterate chord = next.expecting(Math.max(2 * ratio, Math.min(CONTRACTION, at.size())));
    double steps =
        Math.log(goal.tolerance() / next.size()) / Math.log(Math.min(0.9, chord.contraction()));
    if (next.size() * chord.contraction() > goal.tolerance()
        && steps > 2 + factoringWork / evaluationWork) {
      return hessians.renew(next.window());
    }
    if (next.strayed() <= goal.factors() || next.size() > goal.factors()) {
      return chord;
    }
    // The factors that the std needs anyway are near enough now.
    Iterate newton = hessians.renew(next.window());
    return newton.curved() ? newton.expecting(squared(ratio)) : newton;
  }

  /** Returns the length of the next step over that of the present one. */
  private double ratio(Iterate next) {
    return at.size() > 0 ? Math.min(1, next.size() / at.size()) : 1;
  }

  /** With new factors a step squares the last ratio, down to their own error. */
  private double squared(double ratio) {
    return Math.min(2 * ratio, 10 * ratio * ratio + goal.factors());
  }

  private @Nullable Solution descend() {
    if (search == null) {
      search = new LineSearch(solver, goal, fronts, budget);
      hessians.searched = true;
      guarded = true;
    }
    LineSearch.Result result =
        search.along(at.window(), at.targets(), at.size(), !at.curved() && fronts.isEmpty());
    switch (result.outcome()) {
      case LOWER -> {
        // After a rollout the costates are those of another path, and so would the curvature be.
        boolean trusted =
            (!fronts.isEmpty() || !search.neededRollout())
                && (!at.curved() || result.fraction() > 0.2);
        hessians.searches++;
        at = trusted ? hessians.renew(result.window()) : hessians.faded(result.window());
      }
      case CORNER -> {
        double size = PathSolver.distance(at.window(), result.targets(), scale);
        at = new Iterate(at.window(), result.targets(), size, at.curved(), true, size, 1);
        return finish(true);
      }
      case STUCK -> {
        if (solver.work() > budget) {
          return solution(at.window(), Status.OUT_OF_ITERATIONS, 1);
        } else if (at.curved() && at.size() > LineSearch.ROUNDING) {
          at = hessians.gaussNewton(at.window());
        } else {
          // Rounding and the schemes' own errors hide a descent this short.
          double hidden = fronts.isEmpty() ? LineSearch.ROUNDING : LineSearch.LINEAR;
          boolean near = at.size() <= Math.max(hidden, 10 * goal.tolerance());
          return near ? finish(false) : solution(at.window(), Status.STALLED, 1);
        }
      }
    }
    return null;
  }

  /** Takes the last step, and factors there if the std needs it or the way was not plain. */
  private @Nullable Solution finish(boolean cornered) {
    Stage[] solved = Stage.moved(at.window(), at.targets(), 1);
    if (at.curved() && !hard && !(at.strayed() > goal.factors())) {
      return solution(solved, Status.CONVERGED, at.contraction());
    }
    if (!fronts.isEmpty()) {
      return finishAtFront();
    }
    if (!hessians.factor(solved, true)) {
      return notFinite(solved);
    }
    if (!fronts.isEmpty()) {
      at = hessians.gaussNewton(solved);
      return null;
    }
    if (hessians.isMinimum(solved)) {
      return solution(Stage.moved(solved, at.targets(), 1), Status.CONVERGED, at.contraction());
    }
    hessians.crossedSaddle = true;
    Iterate saddle = hessians.gaussNewton(solved);
    if (!saddle.isFinite()) {
      return notFinite(solved);
    }
    if (cornered && pushes == MOST_PUSHES) {
      // Only the curvature along a corner counts, and the pushes have found none that is negative.
      return solution(saddle.window(), Status.CONVERGED, 1);
    }
    Point[] aside = solver.sweep.perturbed(saddle.window(), goal.end(), PUSH, pushes);
    at =
        ++pushes > MOST_PUSHES
            ? saddle
            : hessians.gaussNewton(Stage.moved(saddle.window(), aside, 1));
    if (pushes > MOST_PUSHES || !at.isFinite()) {
      at = saddle;
      return solution(saddle.window(), Status.NOT_A_MINIMUM, 1);
    }
    return null;
  }

  /**
   * Gauss-Newton converges only to a minimum. If the full Hessian denies that, the curvature in a
   * front has failed to cancel, and a push would only tear the front apart.
   */
  private Solution finishAtFront() {
    Point[] targets = fronts.spared(at.window(), at.targets(), scale);
    Stage[] solved = Stage.moved(at.window(), targets, 1);
    if (at.curved()) {
      return solution(solved, Status.CONVERGED, at.contraction());
    }
    Stage[] full = Hessians.repriced(at);
    roughFront = !(hessians.factor(full, true) && hessians.isMinimum(full));
    return solution(
        roughFront ? solved : Stage.moved(full, targets, 1), Status.CONVERGED, at.contraction());
  }

  private boolean isConverged() {
    return at.size() * at.contraction() <= goal.tolerance()
        && (fronts.isEmpty() || at.fresh())
        && Stage.areEvaluated(at.window());
  }

  private Solution solution(Stage[] window, Status status, double share) {
    double[] reached = Stage.last(at.window()).state();
    double[] wanted = at.targets()[at.targets().length - 1].state();
    double[] remainder = new double[reached.length];
    for (int i = 0; i < reached.length; i++) {
      // What a step leaves is spread over the states, though the step itself may miss some.
      double spread = SPREAD * at.size() * scale.of(i, reached[i]);
      remainder[i] = share * Math.max(spread, Math.abs(wanted[i] - reached[i]));
    }
    Optional<String> cause =
        status == Status.CONVERGED || search == null
            ? Optional.empty()
            : search.obstacle().or(() -> lineariser.explainEnd(window));
    boolean corner = search != null && search.endedOnCorner();
    // The energy errs by the square of the last step in std, and the scale is 100 std at most.
    Stage[] priced = Math.pow(100 * at.size(), 2) <= goal.tolerance() ? at.window() : window;
    return new Solution(
        window,
        priced,
        status,
        remainder,
        hessians.refactored,
        hessians.crossedSaddle,
        corner,
        roughFront,
        cause,
        fronts);
  }

  private Solution notFinite(Stage[] window) {
    double[] unknown = new double[Stage.last(window).state().length];
    Arrays.fill(unknown, Double.NaN);
    LineSearch used = search;
    Optional<String> cause =
        lineariser.explain(window).or(() -> used == null ? Optional.empty() : used.obstacle());
    return new Solution(
        window,
        window,
        Status.NOT_FINITE,
        unknown,
        false,
        hessians.crossedSaddle,
        false,
        false,
        cause,
        fronts);
  }
}
