package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sequential.Relinearisation.Arrival;

/**
 * Measures the errors that the windows' waits have left. It books them, has the worst rows revised,
 * and steers the budget of the {@link Ladder} for the estimate. The std has a ladder of its own.
 */
final class Waits {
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

  /** An estimate has changed its minimum if a saddle lay between, and it moved this many std. */
  private static final double JUMP = 4;

  final Ladder estimates;
  final Ladder spreads;
  private final Revision revision;
  private final Past past;
  private final Effort effort;
  private final ErrorAccount account;
  private final Path path;

  /** The result so far at the present row. */
  double[] state = new double[0];

  private double[] std = new double[0];

  /** The share of the next window's error that had built up before the present row. */
  double earlierShare;

  /** The change that the largest window solved at the present row made. */
  double[] outermost = new double[0];

  /**
   * Starts with every window due.
   *
   * @param forEstimate the work that a window may take for each row, and likewise {@code forStd}
   */
  Waits(
      PathSolver solver,
      Revision.Drafts drafts,
      Path path,
      Past past,
      Effort effort,
      ErrorAccount account,
      double forEstimate,
      double forStd) {
    revision = new Revision(solver, drafts);
    this.path = path;
    this.past = past;
    this.effort = effort;
    this.account = account;
    estimates = new Ladder(WAIT_SHARE * effort.estimate(), false, forEstimate, solver.hasCorners);
    spreads = new Ladder(effort.std(), true, forStd, solver.hasCorners);
  }

  /** Starts a row from the filter's result. */
  void begin(Revision.Draft filtered) {
    state = filtered.state();
    std = filtered.std();
    earlierShare = 1;
  }

  /** The way that a window's failed solve had gone, which is the error of the rows of its wait. */
  record Unsolved(double[] error, long rows, String cause) {}

  /** Leaves the older rows as they are for a while. */
  Unsolved postpone(Arrival row, int level, Solution failed) {
    double[] error = new double[state.length];
    double[] reached = Stage.last(failed.window()).state();
    Arrays.setAll(error, i -> Math.abs(reached[i] - state[i]) + failed.remainder()[i]);
    long rows = estimates.waited(level, row.index());
    estimates.postpone(level, row.index());
    spreads.postpone(level, row.index());
    earlierShare = 1;
    return new Unsolved(error, rows, failed.cause().orElse(failed.status().cause()));
  }

  /**
   * Measures the change that a window has made to the path.
   *
   * @param former the window before that, if the estimate has jumped
   * @param goal that of the revisions
   */
  void measure(
      Arrival row,
      int level,
      boolean refactored,
      boolean alone,
      Stage @Nullable [] former,
      Goal goal) {
    Revision.Draft result = past.remainder().corrected(path.last());
    double[] found = result.state();
    double[] change = new double[found.length];
    double size = 0;
    for (int i = 0; i < found.length; i++) {
      change[i] = Math.abs(found[i] - state[i]);
      size = Math.max(size, change[i] / row.scale().of(i, found[i]));
    }
    account(row, level, change, size, former, goal);
    if (alone) {
      estimates.measure(level, row.index(), size);
    } else {
      estimates.skip(level, row.index());
    }
    state = found;

    outermost = change;
    if (refactored) {
      measureSpread(row, level, result.std(), alone, goal);
    }
  }

  /** Books the error of the rows that went out while a window waited, after revising the worst. */
  private void account(
      Arrival row, int level, double[] change, double size, Stage @Nullable [] former, Goal goal) {
    // The change at a wait's end is one draw, and may be far below those at the rows before it.
    double luck = size > 0 ? Math.max(1, estimates.likelyChange(level) / size) : 1;
    double[] error = new double[change.length];
    Arrays.setAll(error, i -> luck * change[i]);
    Revision.Rest rest = new Revision.Rest(estimates.waited(level, row.index()) - 1, error);
    double share = earlierShare;
    boolean affordable =
        Math.min(Ladder.depth(level), row.held()) <= LONGEST_REVISION || former != null;
    if (rest.rows() > 0 && affordable && share * size > REJECTED * estimates.budget) {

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
  Stage[] reaching(int level, long rows) {
    return path.from(path.start(Ladder.depth(level) + rows));
  }

  /** Returns the remainder of the rows before a level's window. */
  private Remainder older(Arrival row, int level) {
    return past.before(row.index() + 1 - Math.min(Ladder.depth(level), row.held()));
  }

  private void measureSpread(Arrival row, int level, double[] found, boolean alone, Goal goal) {
    double size = row.scale().stdChange(std, found, state);
    long waited = spreads.waited(level, row.index()) - 1;
    if (size > REJECTED * spreads.budget && waited > 0 && spreads.affords(level, row.index())) {
      revision.reviseStd(
          reaching(level, waited),
          older(row, level),
          waited,
          spreads.budget,
          goal.withFactors(spreads.budget / 4));
    }
    if (alone) {
      spreads.measure(level, row.index(), size);
    } else {
      spreads.skip(level, row.index());
    }
    std = found;
  }

  /** Returns a state in which two estimates are as far apart as two minima, or -1. */
  int jumpedState(double[] from, double[] to) {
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
