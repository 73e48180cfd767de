package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.solver.sample.Status;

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
  private static final int RATIO = 4;

  /** A predicted error up to this many times the allowed one needs no line search. */
  private static final double TRUSTED = 300;

  /** Below this predicted error it is not worth finding out which window has how much of it. */
  private static final double AT_ONCE = 0.5;

  /** An error this many times the predicted one calls for the next deeper window too. */
  private static final double SURPRISE = 20;

  /** Whether a solve at the present row met negative curvature. */
  boolean metConcavity;

  private final Chain chain;
  private final WindowSolver solver;
  private final Effort effort;
  private final List<Window> windows = new ArrayList<>();
  private final ArrivalCost before;
  private final double stdTolerance;
  private int deepestRefreshed;
  private int failedLevel;
  private Floor floor = Floor.NONE;
  private Floor acceptedFloor = Floor.NONE;

  Schedule(Chain chain, WindowSolver solver, Effort effort) {
    this.chain = chain;
    this.solver = solver;
    this.effort = effort;
    stdTolerance = effort.std(chain.layout);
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
    double local = staleness.bend * Math.max(1 / stdTolerance, staleness.move / effort.tracking());
    boolean probing = floor.expired(rows, everything);
    if (probing) {
      floor = Floor.NONE;
    }
    int top = windows.size() - 1;
    int due = everything || probing ? top : deepestDue(rows, ticks, !(local < 1));
    boolean atOnce =
        due > 0 && !everything && !probing && local < 1 && predicted(due, ticks) < AT_ONCE;
    metConcavity = false;
    deepestRefreshed = -1;
    failedLevel = -1;
    Status status = Status.CONVERGED;
    for (int level = atOnce ? due : 0; level <= due; level = deepestRefreshed + 1) {
      double predicted = windows.get(level).predicted(ticks);
      boolean trusted = predicted < TRUSTED && local < TRUSTED && !probing && failedLevel < 0;
      deepestRefreshed = deepestAlike(level, rows);
      before.set(chain.end());
      status = solver.track(chain.firstOf(start(deepestRefreshed, rows)), stdTolerance, trusted);
      metConcavity |= solver.metConcavity;
      double error = solver.change(before);
      for (int alike = level; alike <= deepestRefreshed; alike++) {
        windows
            .get(alike)
            .found(error, alike < deepestRefreshed ? chain.end() : before, chain.end());
      }
      failedLevel = status == Status.CONVERGED ? -1 : failedLevel < 0 ? level : failedLevel;
      if (status != Status.CONVERGED && status != Status.NOT_A_MINIMUM) {
        break;
      }
      if (failedLevel >= 0 || error > SURPRISE * Math.max(1, predicted)) {
        due = Math.max(due, Math.min(top, deepestRefreshed + 1));
      }
    }
    return status;
  }

  private long start(int level, long rows) {
    long oldest = chain.get(0).interval.index();
    return Math.max(windows.get(level).start(), Math.max(oldest, floor.start(rows)));
  }

  /** Returns the deepest window that is hardly longer than a given one, and so can serve for it. */
  private int deepestAlike(int level, long rows) {
    long length = rows - start(level, rows);
    int alike = level;
    while (alike + 1 < windows.size() && rows - start(alike + 1, rows) <= length + length / 2) {
      alike++;
    }
    return alike;
  }

  /** Returns the error that the windows up to a level predict together. */
  private double predicted(int deepest, double[] ticks) {
    double sum = 0;
    for (int level = 0; level <= deepest; level++) {
      sum += windows.get(level).predicted(ticks);
    }
    return sum;
  }

  /**
   * After a failed refresh, gives up for a while on the rows before the window that was still
   * solved. Returns false if not even the shallowest was.
   */
  boolean retreat(long rows, Status status) {
    if (failedLevel < 1) {
      return false;
    }
    boolean probed = floor.since() < acceptedFloor.since();
    Floor raised =
        probed
            ? acceptedFloor.raised(0, false, rows)
            : floor.raised(windows.get(failedLevel - 1).start(), status != Status.STALLED, rows);
    if (raised.start(rows) <= floor.start(rows)) {
      return false;
    }
    floor = raised;
    windows.forEach(Window::discard);
    return true;
  }

  /** Returns whether some rows are left as they were linearised, after a {@link #retreat}. */
  boolean retreated() {
    return floor.since() > 0;
  }

  private int deepestDue(long rows, double[] ticks, boolean bent) {
    for (int level = windows.size() - 1; level >= 0; level--) {
      if (windows.get(level).due(rows, ticks, effort.patience(), level == windows.size() - 1)) {
        return level;
      }
    }
    return bent ? 0 : -1;
  }

  /** Takes the present row as accepted. */
  void accept(long rows, double[] ticks) {
    for (int level = 0; level < windows.size(); level++) {
      windows.get(level).accept(rows, ticks, level <= deepestRefreshed);
    }
    acceptedFloor = floor;
    long oldest = chain.get(0).interval.index();
    for (Window top = deepest(); top.start() > oldest; top = deepest()) {
      windows.add(top.deepened(RATIO));
    }
  }

  void discard() {
    floor = acceptedFloor;
    windows.forEach(Window::discard);
  }

  private Window deepest() {
    return windows.get(windows.size() - 1);
  }

  /** Returns the root of the sum over all rows of a state's squared error. */
  double error(int state) {
    double sum = 0;
    for (Window window : windows) {
      sum += window.squares[state];
    }
    return Math.sqrt(sum);
  }

  /** Returns the relative error predicted for the rows that no refresh has measured yet. */
  double pendingError(long rows) {
    double squares = windows.stream().mapToDouble(window -> window.pending(rows)).sum();
    return WindowSolver.SHARE * effort.tracking() * Math.sqrt(squares / (double) rows);
  }

  /** Returns the change that the last refresh of the deepest window made in a state. */
  double deepestChange(int state) {
    return deepest().change(state);
  }
}
