package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * One solve of a window. A step is taken if the next one is much shorter (Deuflhard's monotonicity
 * test): with the kept factors, or if it is short, with new ones. Otherwise a {@link LineSearch}
 * lowers the energy. Gauss-Newton's Hessian stands in where the full one is not that of a minimum,
 * cannot be trusted yet, or gave a step that failed. Only a point with the full Hessian of a
 * minimum has converged.
 */
final class Newton {
  /** A step is taken on trust if the next is at most this share of it. */
  private static final double CONTRACTION = 0.5;

  /**
   * A hard solve may take the work of this many factorisations of its window, within a range of
   * times. Neither that nor a lack of patience leaves it fewer than the fewest.
   */
  private static final double FACTORISATIONS = 600;

  private static final double FEWEST_FACTORISATIONS = 25;
  private static final double NANOSECONDS = 1e9;
  private static final double LONGEST = 1e10;

  /** Within this distance of the solution, a front's curvature is near enough its final one. */
  private static final double NEAR_FRONT = 0.03;

  /** The share of a step's length that is taken to reach every state. */
  private static final double SPREAD = 0.3;

  /**
   * Far from a minimum Gauss-Newton does best, and needs about this many line searches to get near.
   */
  private static final int CREEPING = 5;

  /** How far, in std, a path is pushed off a saddle, and how often. */
  private static final double PUSH = 0.3;

  private static final int MOST_PUSHES = 2;

  /**
   * A window with its Newton step.
   *
   * @param size the step's {@link PathSolver#distance}; infinite if the window is not finite
   * @param curved whether the factors are those of the full Hessian
   * @param fresh whether they were made at this very point
   * @param strayed how far the step's end lies from where this solve made them
   * @param contraction the share of the step that would be left after it; 1 if unknown
   */
  private record Iterate(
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
  }

  private final PathSolver solver;
  private final Lineariser lineariser;
  private final Goal goal;
  private final ErrorScale scale;
  private final double evaluation;
  private final double factorisation;
  private final double budget;

  private Iterate at;

  private final Fronts fronts = new Fronts();

  /** Beside fronts, whether the next factoring may keep the other steps' elements. */
  private boolean keepsCalm;

  /** Whether a step has failed the test with the factors of its own start. */
  private boolean hard;

  private boolean refactored;
  private boolean crossedSaddle;
  private boolean roughFront;
  private int searches;

  /** The share of the curvature that the next faded factors leave out. */
  private double fading = 0.25;

  private int pushes;
  private @Nullable LineSearch search;

  Newton(PathSolver solver, Stage[] window, Goal goal) {
    this.solver = solver;
    this.goal = goal;
    lineariser = solver.lineariser;
    scale = goal.scale();
    double weight = Lineariser.weight(window);
    evaluation = weight * lineariser.evaluationNanoseconds();
    factorisation = weight * lineariser.factorNanoseconds();
    double whole = window.length * factorisation;
    double usual = Math.max(NANOSECONDS, Math.min(LONGEST, FACTORISATIONS * whole));
    budget = solver.work() + Math.max(goal.patience() * usual, FEWEST_FACTORISATIONS * whole);
    fronts.find(window);
    keepsCalm = goal.factors() == Double.POSITIVE_INFINITY;
    at = isMinimum(window) ? aim(window, true, false, Double.POSITIVE_INFINITY) : failed(window);
    at = at.isFinite() ? at : renew(window);
  }

  Solution run() {
    while (at.isFinite()) {
      solver.execution.checkCancelled();
      if (solver.work() > budget) {
        return solution(at.window, Status.OUT_OF_ITERATIONS, 1);
      }
      Solution solution = isConverged() ? finish() : goal.patience() == 0 ? chord() : step();
      if (solution != null) {
        return solution;
      }
    }
    return notFinite(at.window);
  }

  /** Takes one step with the kept factors, and gives up if they do not serve. */
  private @Nullable Solution chord() {
    Stage[] trial = Stage.moved(at.window, at.targets, 1);
    Iterate next = lineariser.evaluate(trial, scale) ? aim(trial, true, false, 0) : failed(trial);
    if (next.size > Math.max(CONTRACTION * at.size, goal.tolerance())) {
      return solution(at.window, Status.STALLED, 1);
    }
    at = next.expecting(at.size > 0 ? 2 * next.size / at.size : 1);
    return null;
  }

  /** Takes one step, and returns nothing unless the solve has ended. */
  private @Nullable Solution step() {
    Stage[] trial = Stage.moved(at.window, at.targets, 1);
    if (!fronts.isEmpty()) {
      return moveFront(trial);
    }
    boolean finite = lineariser.evaluate(trial, scale);
    if (finite && (at.curved || at.size < LineSearch.LINEAR)) {
      Iterate next = aim(trial, at.curved, false, at.strayed);
      if (Math.max(at.size, next.size) <= goal.tolerance()
          || (next.size <= CONTRACTION * at.size && !undoesDescent(trial))) {
        at = follow(next);
        return null;
      }
    }
    if (!at.fresh) {
      at = renew(at.window);
      return null;
    }
    hard = true;
    if (finite && at.size < LineSearch.LINEAR && !solver.hasCorners) {
      // The energy of so short a step is lost in the schemes' errors.
      Iterate next = renew(trial);
      if (next.size <= CONTRACTION * at.size) {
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
    Merit merit = new Merit(solver, at.window, at.targets, goal);
    Rollout.Trial trial =
        new Rollout(lineariser, scale, fronts).correct(at.window, linear, 1, merit);
    if (trial != null) {
      Iterate next = renew(trial.window());
      // A rollout may split steps, after which the next length says nothing of convergence.
      boolean lower = at.fresh && next.isFinite() && trial.merit() < merit.of(at.window);
      if (lower || next.size <= Math.max(CONTRACTION * at.size, goal.tolerance())) {
        at = at.fresh ? next.expecting(2 * next.size / at.size) : next;
        return null;
      }
    }
    if (at.fresh) {
      return descend();
    }
    at = renew(at.window);
    return null;
  }

  /** Once a line search has been needed, a step that raises the energy could close a cycle. */
  private boolean undoesDescent(Stage[] trial) {
    if (search == null || (at.size < LineSearch.LINEAR && !solver.hasCorners)) {
      return false;
    }
    Merit merit = new Merit(solver, at.window, at.targets, goal);
    return merit.of(trial) > merit.of(at.window);
  }

  /** Goes on with the kept factors, unless new ones cost less than the steps that they save. */
  private Iterate follow(Iterate next) {
    double ratio = at.size > 0 ? Math.min(1, next.size / at.size) : 1;
    // A first ratio holds only half of the second-order term that later ones will.
    Iterate chord = next.expecting(2 * ratio);
    double steps =
        Math.log(goal.tolerance() / next.size) / Math.log(Math.min(0.9, chord.contraction));
    if (next.size * chord.contraction > goal.tolerance()
        && steps > 2 + factorisation / evaluation) {
      return renew(next.window);
    }
    if (next.strayed <= goal.factors() || next.size > goal.factors()) {
      return chord;
    }
    // The factors that the std needs anyway are near enough now. With them the step squares the
    // ratio, down to their own error.
    Iterate newton = renew(next.window);
    return newton.curved
        ? newton.expecting(Math.min(chord.contraction, 10 * ratio * ratio + goal.factors()))
        : newton;
  }

  private @Nullable Solution descend() {
    if (search == null) {
      search = new LineSearch(solver, goal, fronts, budget);
    }
    LineSearch.Result result =
        search.along(at.window, at.targets, at.size, !at.curved && fronts.isEmpty());
    switch (result.outcome()) {
      case LOWER -> {
        // After a rollout the costates are those of another path, and so would the curvature be.
        boolean trusted =
            (!fronts.isEmpty() || !search.neededRollout())
                && (!at.curved || result.fraction() > 0.2);
        searches++;
        at = trusted ? renew(result.window()) : faded(result.window());
      }
      case CORNER -> {
        double size = PathSolver.distance(at.window, result.targets(), scale);
        at = new Iterate(at.window, result.targets(), size, at.curved, true, size, 1);
        return finish();
      }
      case STUCK -> {
        if (solver.work() > budget) {
          return solution(at.window, Status.OUT_OF_ITERATIONS, 1);
        } else if (at.curved && at.size > LineSearch.ROUNDING) {
          at = gaussNewton(at.window);
        } else {
          // Rounding and the schemes' own errors hide a descent this short.
          double hidden = fronts.isEmpty() ? LineSearch.ROUNDING : LineSearch.LINEAR;
          boolean near = at.size <= Math.max(hidden, 10 * goal.tolerance());
          return near ? finish() : solution(at.window, Status.STALLED, 1);
        }
      }
    }
    return null;
  }

  /** Takes the last step, and factors there if the std needs it or the way was not plain. */
  private @Nullable Solution finish() {
    Stage[] solved = Stage.moved(at.window, at.targets, 1);
    if (at.curved && !hard && !(at.strayed > goal.factors())) {
      return solution(solved, Status.CONVERGED, at.contraction);
    }
    if (!fronts.isEmpty()) {
      return finishAtFront();
    }
    if (!factor(solved, true)) {
      return notFinite(solved);
    }
    if (!fronts.isEmpty()) {
      at = gaussNewton(solved);
      return null;
    }
    if (isMinimum(solved)) {
      return solution(Stage.moved(solved, at.targets, 1), Status.CONVERGED, at.contraction);
    }
    crossedSaddle = true;
    Iterate saddle = gaussNewton(solved);
    if (!saddle.isFinite()) {
      return notFinite(solved);
    }
    Point[] aside = solver.sweep.perturbed(saddle.window, goal.end(), PUSH, pushes);
    at = ++pushes > MOST_PUSHES ? saddle : gaussNewton(Stage.moved(saddle.window, aside, 1));
    if (pushes > MOST_PUSHES || !at.isFinite()) {
      at = saddle;
      return solution(saddle.window, Status.NOT_A_MINIMUM, 1);
    }
    return null;
  }

  /**
   * Gauss-Newton converges only to a minimum. If the full Hessian denies that, the curvature in a
   * front has failed to cancel, and a push would only tear the front apart.
   */
  private Solution finishAtFront() {
    Stage[] solved = Stage.moved(at.window, at.targets, 1);
    if (at.curved) {
      return solution(solved, Status.CONVERGED, at.contraction);
    }
    Stage[] full = repriced(at);
    roughFront = !(factor(full, true) && isMinimum(full));
    return solution(
        roughFront ? solved : Stage.moved(full, at.targets, 1), Status.CONVERGED, at.contraction);
  }

  /** Factors a window, with the full Hessian if that serves. */
  private Iterate renew(Stage[] window) {
    if (!fronts.isEmpty()) {
      return curvedAtFront(gaussNewton(window));
    }
    Stage[] full = window.clone();
    if (!lineariser.evaluate(full, scale)) {
      return failed(full);
    }
    boolean finite = factor(full, true);
    crossedSaddle |= finite && fronts.isEmpty() && !isMinimum(full);
    Iterate newton =
        finite && fronts.isEmpty() && isMinimum(full) ? aim(full, true, true, 0) : failed(full);
    return newton.isFinite() ? newton : faded(full);
  }

  /**
   * Factors a window without the full Hessian. Gauss-Newton creeps where the curvature matters, as
   * near a saddle. So once it has, as much of the curvature is kept as leaves a minimum. On a front
   * or a corner, slow progress has another cause.
   */
  private Iterate faded(Stage[] window) {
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
    fading = serves ? fading / 2 : Math.min(0.75, 3 * fading);
    if (!serves) {
      return gaussNewton(window);
    }
    Arrays.setAll(plain, k -> plain[k].withFactorsOf(weaker[k]));
    return aim(plain, false, true, 0);
  }

  /**
   * Returns the Newton step from the states of a Gauss-Newton iterate, if that is near or creeps,
   * and the full Hessian serves.
   */
  private Iterate curvedAtFront(Iterate plain) {
    if (!plain.isFinite() || (plain.size > NEAR_FRONT && searches < CREEPING)) {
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
    Arrays.setAll(full, k -> plain.window[k].withFactorsOf(full[k]));
    double size = PathSolver.distance(full, targets, scale);
    return new Iterate(full, targets, size, true, true, size, 1);
  }

  /** A front's curvature cancels only with the costates that were found for its very states. */
  private static Stage[] repriced(Iterate iterate) {
    Point[] points = new Point[iterate.window.length];
    Arrays.setAll(points, k -> iterate.targets[k].at(iterate.window[k].state()));
    points[0] = iterate.targets[0]; // The first node must stay on its arrival cost.
    return Stage.moved(iterate.window, points, 1);
  }

  private Iterate gaussNewton(Stage[] window) {
    Stage[] plain = window.clone();
    for (int k = 0; !fronts.isEmpty() && k < plain.length; k++) {
      plain[k] = fronts.hold(plain[k]) ? plain[k].symplectic() : plain[k];
    }
    return lineariser.evaluate(plain, scale) && factor(plain, false)
        ? aim(plain, false, true, 0)
        : failed(plain);
  }

  private boolean factor(Stage[] window, boolean curvature) {
    // While a front settles, the rest hardly moves: it is linearised once, if the std needs that.
    boolean keep = !fronts.isEmpty() && search == null && (keepsCalm || !curvature);
    Predicate<Stage> wanted =
        stage -> !keep || fronts.hold(stage) || stage.edge().step().checkedAt() == null;
    refactored |= !keep;
    keepsCalm |= curvature;
    boolean finite = lineariser.factor(window, curvature, scale, wanted);
    if (finite && curvature) {
      fronts.find(window);
    }
    return finite;
  }

  private Iterate aim(Stage[] window, boolean curved, boolean fresh, double strayed) {
    Stage[] held = solver.bounds.isEmpty() ? window : window.clone();
    Point[] targets = targets(held);
    if (targets == null) {
      return failed(window);
    }
    double size = PathSolver.distance(held, targets, scale);
    return new Iterate(held, targets, size, curved, fresh, strayed + size, 1);
  }

  /** Returns the Newton step within the bounds, and leaves its holds in the window. */
  private Point @Nullable [] targets(Stage[] window) {
    return solver.bounds.isEmpty()
        ? solver.sweep.targets(window, goal.end())
        : ActiveSet.targets(solver, window, goal.end(), scale);
  }

  private static Iterate failed(Stage[] window) {
    return new Iterate(window, new Point[0], Double.POSITIVE_INFINITY, false, true, 0, 1);
  }

  private boolean isMinimum(Stage[] window) {
    return PathSolver.isMinimum(window, goal.end() != null);
  }

  private boolean isConverged() {
    if (at.size * at.contraction > goal.tolerance() || (!fronts.isEmpty() && !at.fresh)) {
      return false;
    }
    for (Stage stage : at.window) {
      if (!stage.isEvaluated()) {
        return false;
      }
    }
    return true;
  }

  private Solution solution(Stage[] window, Status status, double share) {
    double[] reached = Stage.last(at.window).state();
    double[] wanted = at.targets[at.targets.length - 1].state();
    double[] remainder = new double[reached.length];
    for (int i = 0; i < reached.length; i++) {
      // What a step leaves is spread over the states, though the step itself may miss some.
      double spread = SPREAD * at.size * scale.of(i, reached[i]);
      remainder[i] = share * Math.max(spread, Math.abs(wanted[i] - reached[i]));
    }
    Optional<String> cause =
        status == Status.CONVERGED || search == null
            ? Optional.empty()
            : search.obstacle().or(() -> lineariser.explainEnd(window));
    boolean corner = search != null && search.endedOnCorner();
    // The energy errs by the square of the last step in std, and the scale is 100 std at most.
    Stage[] priced = Math.pow(100 * at.size, 2) <= goal.tolerance() ? at.window : window;
    return new Solution(
        window,
        priced,
        status,
        remainder,
        refactored,
        crossedSaddle,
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
        crossedSaddle,
        false,
        false,
        cause,
        fronts);
  }
}
