package org.mortensen.internal.sequential;

import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.sample.Status;

/**
 * Decides at each row how far back to linearise again.
 *
 * <p>The windows are nested, and the deepest reaches the oldest step. A refresh goes through them
 * from the shallowest on, so the change that each makes is the error of its own stretch. A model
 * that forgets needs only the shallow ones; one with estimated parameters needs the deep ones too,
 * ever more rarely as the parameters settle.
 */
final class Schedule {
  private static final int FIRST_DEPTH = 4;
  private static final int RATIO = 6;

  /** A predicted error up to this many times the allowed one needs no line search. */
  private static final double TRUSTED = 300;

  /** Whether a solve at the present row met negative curvature. */
  boolean metConcavity;

  private final Chain chain;
  private final WindowSolver solver;
  private final Effort effort;
  private final List<Window> windows = new ArrayList<>();
  private final ArrivalCost before;
  private int deepestRefreshed;

  Schedule(Chain chain, WindowSolver solver, Effort effort) {
    this.chain = chain;
    this.solver = solver;
    this.effort = effort;
    windows.add(new Window(chain.layout.n, FIRST_DEPTH));
    before = new ArrivalCost(chain.layout.n);
  }

  /**
   * Refreshes the windows that are due.
   *
   * @param rows how many rows there are with the present one
   * @param everything whether all are due
   */
  Status refresh(long rows, Staleness staleness, boolean everything) {
    double[] ticks = staleness.ticks;
    double stdTolerance = stdTolerance(rows);
    double local = staleness.bend * Math.max(1 / stdTolerance, staleness.move / effort.tracking());
    int top = windows.size() - 1;
    int due = everything ? top : deepestDue(rows, ticks, !(local < 1));
    boolean quiet = due >= 0 && windows.get(due).predicted(ticks) < 0.05;
    metConcavity = false;
    deepestRefreshed = -1;
    Status status = Status.CONVERGED;
    for (int level = 0; level <= due; level++) {
      Window window = windows.get(level);
      double predicted = window.predicted(ticks);
      if (level < due && quiet && predicted < 0.05 && local < 1) {
        continue;
      }
      before.set(chain.end());
      boolean trusted = predicted < TRUSTED && local < TRUSTED && status == Status.CONVERGED;
      status = solver.track(chain.firstOf(window.start()), stdTolerance, trusted);
      metConcavity |= solver.metConcavity;
      if (status == Status.NOT_FINITE || status == Status.GRID_TOO_COARSE) {
        return status;
      }
      double error = solver.change(before);
      window.found(error, before.centre, chain.end().centre);
      deepestRefreshed = level;
      boolean failed = status != Status.CONVERGED && status != Status.STALLED;
      if (level == due && level < top && (failed || error > 20 * Math.max(1, predicted))) {
        due++;
      }
    }
    return status;
  }

  private int deepestDue(long rows, double[] ticks, boolean bent) {
    for (int level = windows.size() - 1; level >= 0; level--) {
      if (windows.get(level).due(rows, ticks, effort.patience())) {
        return level;
      }
    }
    return bent ? 0 : -1;
  }

  /**
   * Returns the relative error allowed in a std. An old linearisation spoils the std in first order
   * but the estimate only in second, so holding both to the tolerance would take a pass over the
   * whole past at every row. That is affordable only while the past is short.
   */
  private double stdTolerance(long rows) {
    return Math.min(0.03, effort.tracking() * Math.max(2, Math.min(100, rows / 32.0)));
  }

  /** Takes the present row as accepted. */
  void accept(long rows, double[] ticks) {
    for (int level = 0; level < windows.size(); level++) {
      windows.get(level).accept(rows, ticks, level <= deepestRefreshed);
    }
    long oldest = chain.get(0).interval.index();
    for (Window top = deepest(); top.start() > oldest; top = deepest()) {
      windows.add(top.deepened(RATIO));
    }
  }

  void discard() {
    windows.forEach(Window::discard);
  }

  private Window deepest() {
    return windows.get(windows.size() - 1);
  }

  /** Returns the root of the sum over all rows of a state's squared error. */
  double error(int state) {
    double sum = 0;
    for (Window window : windows) {
      sum += Math.sqrt(window.squares[state]);
    }
    return sum;
  }

  /** Returns the change that the last refresh of the deepest window made in a state. */
  double deepestChange(int state) {
    return deepest().change(state);
  }
}
