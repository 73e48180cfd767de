package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.mesh.Refiner;
import org.mortensen.internal.solver.path.Bounds;
import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.path.Merit;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * Corrects the filter's estimate at a new row, by solving the windows that are due, smallest first.
 * For the estimate, a window is solved with the factors that it has; for the std it is also
 * factored anew. Each has a {@link Ladder}.
 */
final class Relinearisation {
  /** The share of the tolerance that one window may wait for at first, and its range. */
  private static final double WAIT_SHARE = 0.2;

  private static final double LEAST_SHARE = 0.1;
  private static final double MOST_SHARE = 2.5;

  /** Rows that cannot be revised keep the error of a surprise, which can be ten budgets large. */
  private static final double MOST_IN_A_STREAM = 0.3;

  /** That share is steered to keep the estimated error near this share of the tolerance. */
  private static final double AIM = 0.6;

  /**
   * One large error stays in that estimate for long, and a budget far below the aim does not take
   * it out sooner. So a file's share keeps a higher floor until the error has come this near.
   */
  private static final double TIGHT = 0.8;

  private static final double CALM_SHARE = 0.3;

  /** A wait that caused this many budgets of error is rejected, and its rows are revised. */
  private static final double REJECTED = 2;

  /**
   * A revision solves its window once for each row. Beyond this many rows, shorter waits are the
   * cheaper way to the same error, unless the estimate has jumped.
   */
  private static final int LONGEST_REVISION = 1000;

  /** The share of a window's budget that a solve may leave uncorrected. */
  private static final double SOLVE_SHARE = 0.3;

  /**
   * For the std, a window may take the work of factoring this many stages for each row, which is a
   * chaotic model's memory. That is cut to this time, but not below the fewest stages. The estimate
   * may take many times as much, and a few times if it only leads to the basin of a whole path.
   */
  private static final double STAGES = 160;

  private static final double FEWEST_STAGES = 32;
  private static final double MOST_NANOSECONDS = 15e6;
  private static final double FOR_THE_ESTIMATE = 256;
  private static final double FOR_THE_BASIN = 4;

  /** A window that cannot be solved is tried within this many larger ones, which free its start. */
  private static final int WIDENINGS = 2;

  /** At one row in this many, windows that a larger one makes idle are solved, to measure both. */
  private static final int PROBE = 8;

  /** An estimate has changed its minimum if a saddle lay between, and it moved this many std. */
  private static final double JUMP = 4;

  /** The multiple of a factoring's work that a window may spend with old factors. */
  private static final double RENT = 2;

  private final PathSolver solver;
  private final Refiner refiner;
  private final Revision revision;
  final Past past;
  private final Path path;
  private final Effort effort;
  private final ErrorAccount account;
  private final Warnings warnings;
  private final Ladder estimates;
  private final Ladder spreads;
  private final double allowance;

  /** The work of each window's solves since it was factored, over that of factoring it. */
  private final double[] rents = new double[Ladder.LEVELS];

  /** Halves with each solve that fails and recovers with each row, to bound a bad record's cost. */
  private double patience = 1;

  /** The result so far at the present row. */
  private double[] state = new double[0];

  private double[] std = new double[0];

  /** The share of the next window's error that had built up before the present row. */
  private double earlierShare;

  private @Nullable Solution best;

  /** Whether a window moved the estimate far from where the one inside it had converged. */
  private boolean jumpedLate;

  /** What the present row added to V if its solve crossed a saddle, and otherwise 0. */
  double rise;

  /** The change that the largest window solved at the present row made. */
  double[] outermost = new double[0];

  Relinearisation(
      PathSolver solver,
      Path path,
      Effort effort,
      ErrorAccount account,
      Warnings warnings,
      Revision.Drafts drafts) {
    revision = new Revision(solver, drafts);
    this.solver = solver;
    this.path = path;
    this.effort = effort;
    this.account = account;
    this.warnings = warnings;
    refiner = new Refiner(solver);
    past = new Past(solver, path, effort);
    double stage = solver.lineariser.factorNanoseconds();
    double usual = Math.min(MOST_NANOSECONDS, STAGES * stage);
    allowance = Math.max(usual, FEWEST_STAGES * stage);
    double most = (effort.keepsStd() ? FOR_THE_ESTIMATE : FOR_THE_BASIN) * allowance;
    estimates = new Ladder(WAIT_SHARE * effort.estimate(), false, most);
    spreads = new Ladder(effort.std(), true, allowance);
  }

  /**
   * A row that the filter has read.
   *
   * @param index how many came before it
   * @param held how many the path holds, this one included
   * @param least the level up to which all windows are to be solved, or -1
   * @param last whether the record ends here, so that the std is to be exact too
   * @param local the tolerance of the steps
   */
  record Arrival(
      long index,
      long held,
      double time,
      int least,
      boolean last,
      ErrorScale scale,
      double local) {}

  /**
   * Returns whether any window was solved. If none was, the path is as it was.
   *
   * @param update the last node as the filter would leave it
   */
  boolean correct(Arrival row, Point update) {

    double drift = path.last().point().drift(update);
    rise = 0;
    int top = Ladder.covering(row.held);
    estimates.mark(top);
    spreads.mark(top);
    past.mark();
    estimates.drift(0, drift);
    spreads.drift(0, drift);

    estimates.open(top, row.index);
    spreads.open(top, row.index);
    int solved = Math.min(top, row.least);
    int factored = -1;
    for (int level = 0; level <= top; level++) {
      factored = needsFactors(level, row) ? level : factored;
      solved =
          level == factored || estimates.isDue(level, row.index) ? Math.max(solved, level) : solved;
    }
    if (solved < 0) {
      return false;
    }
    Revision.Draft first =
        past.remainder().corrected(update.state(), path.last().gain().posterior());
    double[] filtered = first.state();
    state = filtered;
    std = first.std();
    earlierShare = 1;
    best = null;
    jumpedLate = false;
    double had = patience;
    climb(row, top, solved, factored);
    conclude(row, filtered, had);
    return true;
  }

  /**
   * Old factors also make the windows further in err in first order. So as in the ski rental
   * problem, a window gets new ones once doing without has cost a few times their price.
   */
  private boolean needsFactors(int level, Arrival row) {
    return spreads.isDue(level, row.index)
        || (spreads.isKept()
            && (row.last || (rents[level] > RENT && estimates.isDue(level, row.index))));
  }

  private void climb(Arrival row, int top, int solved, int factored) {
    int failures = 0;
    boolean alone = true;
    for (int level = 0; level <= top; level++) {
      boolean factor =
          level <= factored || (level == factored + 1 && spreads.isDue(level, row.index));
      factored = factor ? Math.max(factored, level) : factored;
      boolean wanted = level <= solved || factor || estimates.isDue(level, row.index);
      if (failures > WIDENINGS || !(wanted || failures > 0)) {
        return;
      } else if (isIdle(level, factor ? factored : solved, row.index, factor)) {
        estimates.skip(level, row.index);
        if (factor) {
          spreads.skip(level, row.index);
        }
        alone = false;
      } else {
        alone = solve(row, level, factor, alone);
        failures = alone ? 0 : failures + 1;
      }
    }
  }

  /** Returns whether a window can leave its work to a larger one that is needed at every row. */
  private boolean isIdle(int level, int outer, long row, boolean factor) {
    return level < outer
        && row % PROBE != 0
        && estimates.isMild(level)
        && estimates.waited(level + 1, row) == 1
        && (!factor || spreads.waited(level + 1, row) == 1)
        && (estimates.isCertain(outer, row) || (factor && spreads.isCertain(outer, row)));
  }

  /**
   * Solves one window, and returns whether it converged.
   *
   * @param alone whether the window inside it was solved, so that the change is this one's own
   */
  private boolean solve(Arrival row, int level, boolean factor, boolean alone) {
    int start = path.start(Ladder.depth(level));
    Goal goal = goal(row, factor ? effort.std() / 4 : Double.POSITIVE_INFINITY);
    double begun = solver.work();
    Solution solution = refiner.solve(path.from(start), goal, row.local);
    double spent = solver.work() - begun;
    if (best == null && solution.crossedSaddle()) {
      rise = rise(path.from(start), solution.window().clone(), row.scale);
    }
    Solution before = best;
    if (!solution.converged()) {
      patience = Math.max(1.0 / 64, patience / 2);
      if (before == null || !before.converged()) {
        keepUnconverged(start, solution);
      } else {
        estimates.charge(level, spent);
        giveUp(row, level, solution);
      }
      return false;
    }
    // One hard solve says little of what the next will cost.
    double price = solution.window().length * solver.lineariser.factorNanoseconds();
    (factor ? spreads : estimates).charge(level, Math.min(spent, 16 * price));
    rents[level] = solution.refactored() || factor ? 0 : rents[level] + spent / price;
    best = before == null ? solution : solution.after(before);
    double drift = path.get(start).point().drift(solution.window()[0].point());
    Covariance arrival = path.get(start).gain().prior();
    if (arrival.isHeld()) {
      // An older hold stays put until it lets go, so only the force on it tells of that.
      double force = path.get(start).point().freeDrift(solution.window()[0].point(), arrival);
      if (force > estimates.budget * estimates.budget) {
        estimates.urge(level + 1, row.index, allowance);
      }
    }
    boolean everyRow = estimates.waited(level, row.index) == 1;
    // After a jump, the rows of the wait are revised from the minimum that they were on.
    Stage[] former =
        jumpedState(state, Stage.last(solution.window()).state()) < 0
            ? null
            : reaching(level, estimates.waited(level, row.index) - 1);
    jumpedLate |= former != null && level > 0 && alone;
    path.replace(start, solution.window());
    past.solved(
        Ladder.depth(level), row.index + 1, row.held, solution.refactored(), spent, row.scale);
    measure(row, level, solution, alone, former);
    double share = estimates.drift(level + 1, drift);
    // Old factors make the error grow as the root of the drift, which is the safer guess.
    earlierShare = everyRow ? Math.sqrt(share) : 1;
    spreads.drift(level + 1, drift);
    return true;
  }

  /** Returns what a row has added to V, from a window that predicts it and one that fits it. */
  private double rise(Stage[] predicted, Stage[] solved, ErrorScale scale) {
    Point origin = predicted[0].point();
    return solver.lineariser.evaluate(predicted, scale) && solver.lineariser.evaluate(solved, scale)
        ? Merit.energy(solved, origin) - Merit.energyUpTo(predicted, predicted.length - 1, origin)
        : 0;
  }

  /** With no window solved yet, the best iterate so far is where a larger one starts from. */
  private void keepUnconverged(int start, Solution solution) {
    Solution before = best;
    if (solution.status() != Status.NOT_FINITE) {
      path.replace(start, solution.window());
    }
    if (before == null || before.cause().isEmpty() || solution.cause().isPresent()) {
      best = before == null ? solution : solution.after(before);
    }
  }

  /** Leaves the older rows as they are, and counts the way that their solve had gone as error. */
  private void giveUp(Arrival row, int level, Solution failed) {
    double[] error = new double[state.length];
    double[] reached = Stage.last(failed.window()).state();
    Arrays.setAll(error, i -> Math.abs(reached[i] - state[i]) + failed.remainder()[i]);
    account.addUnconverged(error, estimates.waited(level, row.index));
    estimates.postpone(level, row.index);
    spreads.postpone(level, row.index);
    warnings.olderRowsUnsolved(row.time, failed.cause().orElse(failed.status().cause()));
  }

  private void measure(
      Arrival row, int level, Solution solution, boolean alone, Stage @Nullable [] former) {
    Revision.Draft result = past.remainder().corrected(path.last());
    double[] found = result.state();
    double[] change = new double[found.length];
    double size = 0;
    for (int i = 0; i < found.length; i++) {
      change[i] = Math.abs(found[i] - state[i]);
      size = Math.max(size, change[i] / row.scale.of(i, found[i]));
    }
    account(row, level, change, size, former);
    if (alone) {
      estimates.measure(level, row.index, size);
    } else {
      estimates.skip(level, row.index);
    }
    state = found;

    outermost = change;
    if (solution.refactored()) {
      measureSpread(row, level, result.std(), alone);
    }
  }

  /** Books the error of the rows that went out while a window waited, after revising the worst. */
  private void account(
      Arrival row, int level, double[] change, double size, Stage @Nullable [] former) {
    // The change at a wait's end is one draw, and may be far below those at the rows before it.
    double luck = size > 0 ? Math.max(1, estimates.likelyChange(level) / size) : 1;
    double[] error = new double[change.length];
    Arrays.setAll(error, i -> luck * change[i]);
    Revision.Rest rest = new Revision.Rest(estimates.waited(level, row.index) - 1, error);
    double share = earlierShare;
    boolean affordable =
        Math.min(Ladder.depth(level), row.held) <= LONGEST_REVISION || former != null;
    if (rest.rows() > 0 && affordable && share * size > REJECTED * estimates.budget) {
      Goal goal = goal(row, Double.POSITIVE_INFINITY);
      Revision.Rest revised =
          revision.revise(
              former == null ? reaching(level, rest.rows()) : former,
              former == null,
              older(row, level),
              rest,
              estimates.budget,
              goal);
      share = revised.rows() < rest.rows() ? 1 : share;
      rest = revised;
    }
    account.addWait(level, rest.rows(), rest.error(), share);
  }

  /** Returns the window that holds a level's own for each of the last so many rows. */
  private Stage[] reaching(int level, long rows) {
    return path.from(path.start(Ladder.depth(level) + rows));
  }

  /** Returns the remainder of the rows before a level's window. */
  private Remainder older(Arrival row, int level) {
    return past.before(row.index + 1 - Math.min(Ladder.depth(level), row.held));
  }

  private Goal goal(Arrival row, double factors) {
    double tolerance = SOLVE_SHARE * estimates.budget;
    return new Goal(null, row.scale, tolerance, patience * effort.patience(), factors);
  }

  private void measureSpread(Arrival row, int level, double[] found, boolean alone) {
    double size = row.scale.stdChange(std, found, state);
    long waited = spreads.waited(level, row.index) - 1;
    if (size > REJECTED * spreads.budget && waited > 0 && spreads.affords(level, row.index)) {
      revision.reviseStd(
          reaching(level, waited),
          older(row, level),
          waited,
          spreads.budget,
          goal(row, spreads.budget / 4));
    }
    if (alone) {
      spreads.measure(level, row.index, size);
    } else {
      spreads.skip(level, row.index);
    }
    std = found;
  }

  private void conclude(Arrival row, double[] filtered, double patienceBefore) {
    Solution solution = Objects.requireNonNull(best);
    int outside = solver.bounds.firstOutside(solution.window(), row.scale);
    if (outside >= 0 || solution.status() == Status.NOT_FINITE || solution.cause().isPresent()) {
      patience = patienceBefore;
      estimates.undo();
      spreads.undo();
      past.undo();
      throw outside >= 0 && solution.converged()
          ? Warnings.excluded(row.time, name(outside))
          : Warnings.unsolved(
              row.time,
              solution.status(),
              Warnings.withRootAdvice(solution.cause(), solver.lineariser.dynamics));
    }
    if (!solution.converged()) {
      warnings.stalled(row.time, solution.status(), solver);
    }
    account.addUnconverged(solution.remainder(), 1);
    patience = Math.min(1, 1.05 * patience);
    if (solution.onCorner()) {
      warnings.onCorner(row.time);
    }
    Bounds.Margin margin = solver.bounds.touchedMargin(solution.window());
    if (margin != null) {
      warnings.onMargin(row.time, name(margin.state()), margin);
    }
    if (solution.roughFront()) {
      warnings.roughFront(row.time);
    }
    boolean crossed = solution.crossedSaddle() || jumpedLate;
    int i = solution.converged() && crossed ? jumpedState(filtered, state) : -1;
    if (i >= 0) {
      warnings.jumped(row.time, name(i), filtered[i], state[i]);
    }
  }

  private String name(int state) {
    return solver.lineariser.dynamics.model.variables().states().get(state);
  }

  /** Returns a state in which two estimates are as far apart as two minima, or -1. */
  private int jumpedState(double[] from, double[] to) {
    for (int i = 0; i < from.length; i++) {
      if (Math.abs(to[i] - from[i]) > JUMP * std[i] && std[i] > 0) {
        return i;
      }
    }
    return -1;
  }

  /** Tightens or loosens the budget, given the estimated error so far. */
  void steer(double error, boolean revisable) {
    double most = revisable ? MOST_SHARE : MOST_IN_A_STREAM;
    double share =
        estimates.budget / effort.estimate() * (error > AIM * effort.estimate() ? 0.7 : 1.3);
    double least = revisable && error < TIGHT * effort.estimate() ? CALM_SHARE : LEAST_SHARE;
    estimates.budget = effort.estimate() * Math.max(least, Math.min(most, share));
  }

  double rootMeanSquareError(int state, long rows) {
    return account.rootMeanSquare(state, rows, estimates);
  }
}
