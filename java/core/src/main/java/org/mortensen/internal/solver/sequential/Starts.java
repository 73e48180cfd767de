package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.mesh.Refiner;
import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.path.Merit;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.support.execution.Execution;

/**
 * Solves a window from other starting paths, on all threads, with results that do not depend on
 * them.
 */
final class Starts {
  /** A start is solved only well enough to tell its minimum from others. */
  private static final double TOLERANCE = 1e-4;

  /** It may take this share of the work that a hard solve may. */
  private static final double PATIENCE = 0.01;

  /** One that has not converged by then still counts if its energy is already this much lower. */
  private static final double CLEARLY_LOWER = 3;

  /** Starting a thread takes about a tenth of this much work. */
  private static final double WORTH_A_THREAD = 2e6;

  /** How many std of the path a start lies from it. A rival within that is hardly one. */
  private static final double ASIDE = 6;

  /** A minimum, with its energy above that of the window searched. */
  record Found(Stage[] window, double gap) {}

  /** The minima of one search, lowest first, and the work that it took. */
  record Result(List<Found> found, double work) {}

  private final Dynamics dynamics;
  private final Execution execution;
  private final Loosening loosening;
  private final double stageWork;
  private final Queue<PathSolver> idle = new ConcurrentLinkedQueue<>();

  Starts(Dynamics dynamics, double stageWork, Execution execution) {
    this.stageWork = stageWork;
    this.dynamics = dynamics;
    this.execution = execution;
    loosening = new Loosening(dynamics, execution);
  }

  /** Tries the starts of a search, which the seed fixes, on a solved and evaluated window. */
  Result search(
      Stage[] window, ErrorScale scale, double local, SearchPlan.Search search, long seed) {
    int count = search.starts();
    int drawn = search.loosens() ? count - 1 : count;
    double base = Merit.energy(window, window[0].point());
    Found[] found = new Found[count];
    double[] work = new double[count];
    double price = count * window.length * SearchPlan.FACTORISATIONS * stageWork;
    execution.forEach(
        count,
        price < WORTH_A_THREAD ? 1 : count,
        () ->
            k -> {
              PathSolver solver = borrow();
              work[k] = -solver.work();
              Stage[] start;
              if (k < drawn) {
                start = start(solver, window, scale, k, new Random(seed * 7919 + k / 2 * 104_729L));
              } else {
                Loosening.Result loosened = loosening.start(solver, window, scale);
                start = loosened.start();
                work[k] += loosened.work();
              }
              found[k] =
                  start == null
                      ? null
                      : descend(solver, start, scale, local, window[0].point(), base);
              work[k] += solver.work();
              idle.add(solver);
            });
    List<Found> minima = new ArrayList<>();
    for (Found one : found) {
      if (one != null) {
        minima.add(one);
      }
    }
    minima.sort(Comparator.comparingDouble(Found::gap));
    return new Result(minima, Arrays.stream(work).sum());
  }

  private PathSolver borrow() {
    return Objects.requireNonNullElseGet(idle.poll(), () -> new PathSolver(dynamics, 1, execution));
  }

  /**
   * Returns the minimum below a start, unless the descent ran away, perhaps across a bound.
   *
   * @param base the energy of the window searched, above that of the origin
   */
  private static @Nullable Found descend(
      PathSolver solver, Stage[] start, ErrorScale scale, double local, Point origin, double base) {
    Goal goal = new Goal(null, scale, TOLERANCE, PATIENCE, 0.1);
    Solution solution = new Refiner(solver).solve(start, goal, Math.max(local, 0.01 * TOLERANCE));
    Stage[] solved = solution.window().clone();
    if (!solver.lineariser.evaluate(solved, scale)
        || !Merit.isSettled(solved, origin)
        || solver.bounds.firstOutside(solved, scale) >= 0) {
      return null;
    }
    double gap = Merit.energy(solved, origin) - base;
    return solution.converged() || gap < -CLEARLY_LOWER ? new Found(solved, gap) : null;
  }

  /**
   * Returns a starting path. They come in opposite pairs, of three kinds in turn: the undisturbed
   * path from a draw of the arrival cost; the present path, which follows the readings, with the
   * parameters of such a draw; and the present path moved along its own weak directions.
   */
  private Stage @Nullable [] start(
      PathSolver solver, Stage[] window, ErrorScale scale, int number, Random random) {
    double sign = number % 2 == 0 ? 1 : -1;
    int kind = number / 2 % 4;
    if (kind == 2) {
      return solver.pushed(window, sign * ASIDE, random.nextLong(), scale);
    }
    double spread = sign * (1 + number / 4 % 2);
    Point first = draw(solver, window[0], spread, random);
    boolean keepsPath = kind == 1 && dynamics.model.variables().estimatedParameters() > 0;
    return keepsPath
        ? solver.withParameters(window, first, scale)
        : solver.restarted(window, first, scale);
  }

  /** Returns a point on a node's arrival cost, drawn from it with its std times a spread. */
  private static Point draw(PathSolver solver, Stage stage, double spread, Random random) {
    Covariance prior = stage.gain().prior();
    Point old = stage.point();
    double[] z = new double[old.state().length];
    Arrays.setAll(z, i -> spread * random.nextGaussian());
    double[] costate = prior.costateFor(z);
    double[] change = new double[z.length];
    Arrays.setAll(change, i -> costate[i] - old.costate()[i]);
    double[] state = prior.times(change);
    Arrays.setAll(state, i -> old.state()[i] + state[i]);
    double[] inside = solver.bounds.snapped(state);
    if (!Arrays.equals(inside, state)) {
      // Mirror it in the bounds, which keeps the draws spread.
      double[] mirrored = new double[z.length];
      Arrays.setAll(mirrored, i -> 2 * inside[i] - state[i]);
      double[] wanted = solver.bounds.snapped(mirrored);
      Arrays.setAll(change, i -> wanted[i] - state[i]);
      double[] more = prior.solve(change);
      Arrays.setAll(costate, i -> costate[i] + more[i]);
      System.arraycopy(wanted, 0, state, 0, z.length);
    }
    return Point.between(state, costate).withTerms(old.multipliers().length);
  }
}
