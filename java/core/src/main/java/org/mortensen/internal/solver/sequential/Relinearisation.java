package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.mesh.Refiner;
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
 * factored anew. Each has a {@link Ladder}, which {@link Waits} keeps informed.
 */
final class Relinearisation {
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

  /** The multiple of a factoring's work that a window may spend with old factors. */
  private static final double RENT = 2;

  private final PathSolver solver;
  private final Refiner refiner;
  final Waits waits;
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

  private @Nullable Solution best;

  /** The windows that failed at the present row, unless a larger one has been solved since. */
  private final List<Waits.Unsolved> unsolved = new ArrayList<>();

  /** Whether a window moved the estimate far from where the one inside it had converged. */
  private boolean jumpedLate;

  /** What the present row added to V if its solve crossed a saddle, and otherwise 0. */
  double rise;

  Relinearisation(
      PathSolver solver,
      Path path,
      Effort effort,
      ErrorAccount account,
      Warnings warnings,
      Revision.Drafts drafts) {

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
    waits = new Waits(solver, drafts, path, past, effort, account, most, allowance);
    estimates = waits.estimates;
    spreads = waits.spreads;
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
    waits.begin(first);
    best = null;
    jumpedLate = false;
    unsolved.clear();
    double had = patience;
    climb(row, top, solved, factored);
    conclude(row, first.state(), had);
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
        unsolved.add(waits.postpone(row, level, solution));
      }
      return false;
    }
    unsolved.clear();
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
        waits.jumpedState(waits.state, Stage.last(solution.window()).state()) < 0
            ? null
            : waits.reaching(level, estimates.waited(level, row.index) - 1);
    jumpedLate |= former != null && level > 0 && alone;
    path.replace(start, solution.window());
    past.solved(
        Ladder.depth(level), row.index + 1, row.held, solution.refactored(), spent, row.scale);
    waits.measure(
        row, level, solution.refactored(), alone, former, goal(row, Double.POSITIVE_INFINITY));
    double share = estimates.drift(level + 1, drift);
    // Old factors make the error grow as the root of the drift, which is the safer guess.
    waits.earlierShare = everyRow ? Math.sqrt(share) : 1;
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

  private Goal goal(Arrival row, double factors) {
    double tolerance = SOLVE_SHARE * estimates.budget;
    return new Goal(null, row.scale, tolerance, patience * effort.patience(), factors);
  }

  private void conclude(Arrival row, double[] filtered, double patienceBefore) {
    Solution solution = Objects.requireNonNull(best);
    RowVerdict verdict = new RowVerdict(solver, solution, row.time);
    RuntimeException failure = verdict.failure(row.scale);
    if (failure != null) {
      patience = patienceBefore;
      estimates.undo();
      spreads.undo();
      past.undo();
      throw failure;
    }
    for (Waits.Unsolved older : unsolved) {
      account.addUnconverged(older.error(), older.rows());
      warnings.olderRowsUnsolved(row.time, older.cause());
    }
    account.addUnconverged(solution.remainder(), 1);
    patience = Math.min(1, 1.05 * patience);
    verdict.warn(warnings);
    boolean crossed = solution.crossedSaddle() || jumpedLate;
    int i = solution.converged() && crossed ? waits.jumpedState(filtered, waits.state) : -1;
    if (i >= 0) {
      warnings.jumped(row.time, verdict.name(i), filtered[i], waits.state[i]);
    }
  }
}
