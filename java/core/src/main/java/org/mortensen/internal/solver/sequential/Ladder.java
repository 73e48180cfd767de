package org.mortensen.internal.solver.sequential;

/**
 * Decides when to relinearise each of the nested windows that reach 4, 16, 64, ... rows back, for
 * one result: the estimate or its std.
 *
 * <p>Relinearising a window, after those inside it, changes the result by the error that waiting
 * had caused. As in step size control, the next wait is the one that would have met the budget, and
 * at most three times the last unless the error was far below the budget. The error comes from the
 * drift of the window's older part: the rise of the arrival cost where the window inside it starts.
 * So a window comes sooner if that drift, in the proportion last measured, exceeds the budget.
 */
final class Ladder {
  /** Enough for any record that fits in memory. */
  static final int LEVELS = 24;

  /**
   * A window waits at most for as many rows as it holds, so that every row is seen at every level.
   * One whose error is far below the budget may wait up to this many times as long.
   */
  private static final double SLACK = 32;

  /** Where one row uses more than this share of the budget, smaller windows are skipped. */
  private static final double CERTAIN = 0.5;

  /**
   * A larger relative change than this takes several new factorings, which small windows afford.
   */
  private static final double MILD = 1e-2;

  /** The proportion is that of a few squared normal variables, so its recent peaks are kept. */
  private static final double FADING = 0.7;

  /**
   * The proportion is trusted up to this many times the drifts that it was measured at. A drift
   * below the budget could not use it up even if the model were as curved as its std is wide.
   */
  private static final double EXTRAPOLATION = 4;

  /** After a drift below this share of the budget, the change is what other solves had left. */
  private static final double NOISE = 1e-6;

  /** No window waits in the first rows, before its proportion has been measured a few times. */
  private static final int WARM_UP = 8;

  /**
   * No proportion foretells that an old row will cross a corner. So such a model waits only once
   * the path has settled, or sooner if its windows are not cheap.
   */
  private static final int WARM_UP_WITH_CORNERS = 128;

  /** The first rows may take more: this much, over their number. It is about a process's start. */
  private static final double START_UP = 2e8;

  /** A change below this share of what those peaks predict was luck, and earns no longer wait. */
  private static final double LUCK = 0.1;

  /** A usual change is about this share of what they predict. */
  private static final double LIKELY = 1.0 / 3;

  private static final double GROWTH = 3;

  /**
   * A result just over its budget gets 1 / CALM of the allowance, and none more than URGENT / CALM.
   */
  private static final double CALM = 32;

  private static final double URGENT = 4 * CALM;

  private static final class Level {
    long row = -1;
    double wait = 1;
    double drift;
    double proportion;
    double reach;
    double work;
    double usedEachRow;
    boolean certain;
    boolean mild;

    void copy(Level other) {
      row = other.row;
      wait = other.wait;
      drift = other.drift;
      proportion = other.proportion;
      reach = other.reach;
      work = other.work;
      usedEachRow = other.usedEachRow;
      certain = other.certain;
      mild = other.mild;
    }
  }

  private final boolean firstOrder;
  private final double allowance;
  private final int warmUp;
  private final Level[] levels = new Level[LEVELS];
  private final Level[] marked = new Level[LEVELS];
  private int markedLevels;

  /** The change that a window may wait for. If it is infinite, none is ever due. */
  double budget;

  /**
   * Starts with every window due.
   *
   * @param firstOrder whether the error grows as the path's displacement does, and not as its
   *     square, which is the drift
   * @param allowance the work that one window may take for each row, which overrules the budget
   */
  Ladder(double budget, boolean firstOrder, double allowance, boolean corners) {
    warmUp = corners ? WARM_UP_WITH_CORNERS : WARM_UP;
    this.budget = budget;
    this.firstOrder = firstOrder;
    this.allowance = allowance;
    for (int level = 0; level < LEVELS; level++) {
      levels[level] = new Level();
      marked[level] = new Level();
    }
  }

  /**
   * Returns how many rows a window reaches back. Of the ratios 3 to 6, 4 takes the least work on
   * the benchmarks, and a shorter window costs about as much as the first.
   */
  static long depth(int level) {
    return 4L << (2 * level);
  }

  /** Returns the first level that reaches back over so many rows. */
  static int covering(long rows) {
    int level = 0;
    while (depth(level) < rows) {
      level++;
    }
    return level;
  }

  /** Lets a window that has just outgrown the one inside it start from what that has learnt. */
  void open(int level, long row) {
    if (level > 0 && levels[level].row < 0 && levels[level - 1].row >= 0) {
      Level inner = levels[level - 1];
      Level state = levels[level];
      state.row = row - 1;
      state.wait = inner.wait;
      state.proportion = inner.proportion;
      state.reach = inner.reach;
      state.work = inner.work;
    }
  }

  /** Returns how many rows have come since a window was relinearised, the present one included. */
  long waited(int level, long row) {
    return levels[level].row < 0 ? 1 : row - levels[level].row;
  }

  boolean isDue(int level, long row) {
    Level state = levels[level];
    long waited = waited(level, row);
    boolean beyond = state.drift > EXTRAPOLATION * state.reach + budget;
    return (waited + 0.5 > state.wait
            || state.proportion * state.drift > 1
            || beyond
            || row < warmUp)
        && waited * allowance(row) * urgency(state, waited) >= state.work
        && isKept();
  }

  /**
   * A wait of w rows costs work / w for each row and leaves a squared error that grows as w. The
   * least sum of the two is where the work allowed rises in proportion to that squared error.
   */
  private double urgency(Level state, long waited) {
    double used = Math.max(state.proportion * state.drift, state.usedEachRow * waited);
    return Math.max(1, Math.min(URGENT, firstOrder ? used : used * used)) / CALM;
  }

  /** Returns whether its result is wanted at all. */
  boolean isKept() {
    return budget < Double.POSITIVE_INFINITY;
  }

  /** Returns whether a window is needed at every row, whatever those inside it do. */
  boolean isCertain(int level, long row) {
    return levels[level].certain && waited(level, row) == 1;
  }

  /** Returns whether a window's last change was small enough for a larger one to make cheaply. */
  boolean isMild(int level) {
    return levels[level].mild;
  }

  /** Notes the levels that a row may change, to go back to them if it fails. */
  void mark(int top) {
    markedLevels = top + 2;
    for (int level = 0; level < markedLevels; level++) {
      marked[level].copy(levels[level]);
    }
  }

  void undo() {
    for (int level = 0; level < markedLevels; level++) {
      levels[level].copy(marked[level]);
    }
  }

  /** Adds to a window's drift, and returns the share of it that was there before. */
  double drift(int level, double more) {
    Level state = levels[level];
    double before = state.drift;
    state.drift += more;
    return state.drift > 0 ? before / state.drift : 1;
  }

  /** Notes the change that a window made, after those inside it made theirs. */
  void measure(int level, long row, double change) {
    Level state = levels[level];
    long waited = waited(level, row);
    double used = firstOrder ? change * change / (budget * budget) : change / budget;
    double least = NOISE * (firstOrder ? budget * budget : budget);
    state.proportion = Math.max(FADING * state.proportion, used / Math.max(least, state.drift));
    state.reach =
        Math.max(state.reach < Double.POSITIVE_INFINITY ? FADING * state.reach : 0, state.drift);
    double room = 1 / (Math.max(used, LUCK * state.proportion * state.reach) + Double.MIN_NORMAL);
    double longest = depth(level) * Math.max(1, Math.min(SLACK, Math.sqrt(room) / 5));
    double growth = Math.max(GROWTH, Math.sqrt(room));
    state.wait = Math.max(1, Math.min(waited * room, Math.min(growth * state.wait, longest)));
    state.certain = waited == 1 && used > CERTAIN;
    state.usedEachRow = Math.max(FADING * state.usedEachRow, used / waited);
    state.mild = change < MILD;
    skip(level, row);
  }

  /** Returns the least change that a window's drift should be taken to have caused. */
  double likelyChange(int level) {
    Level state = levels[level];
    return LIKELY * budget * Math.min(1, state.proportion * state.drift);
  }

  /** Returns whether a window could have been relinearised at every row. */
  boolean affords(int level, long row) {
    return levels[level].work <= allowance(row);
  }

  private double allowance(long row) {
    return allowance + START_UP / (row + 1);
  }

  /**
   * Makes a window due if it is cheap, because an error may arise in it with no drift to show for
   * it.
   */
  void urge(int level, long row, double allowance) {
    if (waited(level, row) * allowance >= levels[level].work) {
      levels[level].wait = 1;
    }
  }

  /** Notes the work that relinearising a window took. */
  void charge(int level, double work) {
    levels[level].work = work;
  }

  /** Notes that a window was relinearised, but not measured on its own. */
  void skip(int level, long row) {
    levels[level].row = row;
    levels[level].drift = 0;
  }

  /** Puts off a window that could not be solved, for a quarter of its length. */
  void postpone(int level, long row) {
    Level state = levels[level];
    state.wait = Math.max(state.wait, depth(level) / 4.0);
    state.proportion = 0;
    state.reach = Double.POSITIVE_INFINITY;
    state.certain = false;
    skip(level, row);
  }
}
