package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Staleness.CLOCKS;

import java.util.Arrays;

/**
 * One of the nested spans of latest rows that are linearised again now and then.
 *
 * <p>Each refresh shows the error that waiting had caused: the change of the estimate. The window
 * learns how much error goes with a unit of each {@link Staleness} clock, and is due when any clock
 * predicts the allowed error. Errors are counted in units of what is allowed.
 */
final class Window {
  /** Keeps a clock that suddenly runs thousands of times faster from going unnoticed. */
  private static final double LEAST_ERROR = 1e-4;

  /** A window that has found less than this trusts its clocks, and waits for a deeper one. */
  private static final double QUIET = 0.1;

  /** The weight that earlier refreshes keep at each new one. Their errors scatter widely. */
  private static final double MEMORY = 0.8;

  /** How many rows the window reaches back before its last refresh. */
  final long depth;

  /** For each state, the sum over all rows of the squared errors that this window let pass. */
  final double[] squares;

  private final double[] clocks = new double[CLOCKS];
  private final double[] pastClocks = new double[CLOCKS];
  private final double[] rates = new double[CLOCKS];
  private double pastError;
  private long refreshedAt;
  private long period = 1;

  /** What a refresh at the present row found. It counts only once the row is accepted. */
  private final double[] foundChange;

  private double foundError = Double.NaN;

  Window(int states, long depth) {
    this.depth = depth;
    squares = new double[states];
    foundChange = new double[states];
  }

  /** Returns a deeper window, which starts with this one's experience. */
  Window deepened(int factor) {
    Window deeper = new Window(squares.length, depth * factor);
    System.arraycopy(clocks, 0, deeper.clocks, 0, CLOCKS);
    System.arraycopy(pastClocks, 0, deeper.pastClocks, 0, CLOCKS);
    System.arraycopy(rates, 0, deeper.rates, 0, CLOCKS);
    deeper.pastError = pastError;
    deeper.refreshedAt = refreshedAt;
    deeper.period = period;
    return deeper;
  }

  /** Returns the first row that a refresh covers. */
  long start() {
    return refreshedAt - depth;
  }

  /** Returns the error to expect once a row's ticks are added. */
  double predicted(double[] ticks) {
    double error = 0;
    for (int c = 0; c < CLOCKS; c++) {
      double expected = rates[c] * (clocks[c] + ticks[c]);
      error = expected > error ? expected : error;
    }
    return error;
  }

  /**
   * Returns whether the window should be refreshed: because its clocks say so, or because they have
   * not been tested for long.
   */
  boolean due(long rows, double[] ticks, double patience, boolean deepest) {
    long waited = rows - refreshedAt;
    boolean untested = waited >= period && (deepest || pastError >= QUIET);
    return untested || (waited * patience >= Math.min(depth, rows) && predicted(ticks) > 1);
  }

  /** Returns the predicted sum of the squared errors of the rows since the last refresh. */
  double pending(long rows) {
    double error = predicted(new double[CLOCKS]);
    return (double) (rows - refreshedAt) / 2 * error * error;
  }

  /** Notes the change that a refresh made. */
  void found(double error, ArrivalCost before, ArrivalCost after) {
    foundError = error;
    for (int i = 0; i < foundChange.length; i++) {
      foundChange[i] = after.centre[i] - before.centre[i];
    }
  }

  /** Returns the change that the last refresh made in a state. */
  double change(int state) {
    return foundChange[state];
  }

  /** Discards what was found at a row that failed. */
  void discard() {
    foundError = Double.NaN;
  }

  /**
   * Takes an accepted row into account.
   *
   * @param covered whether this window or a deeper one was refreshed
   */
  void accept(long rows, double[] ticks, boolean covered) {
    if (!covered) {
      for (int c = 0; c < CLOCKS; c++) {
        clocks[c] += ticks[c];
      }
      return;
    }
    long waited = rows - refreshedAt;
    if (!Double.isNaN(foundError)) {
      account(waited, ticks);
      learn(ticks);
    }
    long growth = (long) Math.max(2, Math.min(16, 1 / Math.sqrt(pastError)));
    period = Math.min(Math.max(period, growth * waited), 8 * growth * Math.max(16, depth));
    refreshedAt = rows;
    Arrays.fill(clocks, 0);
    discard();
  }

  /**
   * The rows since the last refresh had an error that grew, like a random walk at the worst, to the
   * one found. The present row's own share does not count, since its estimate is the refreshed one.
   */
  private void account(long waited, double[] ticks) {
    double share = 0;
    for (int c = 0; c < CLOCKS; c++) {
      share = Math.max(share, clocks[c] == 0 ? 0 : clocks[c] / (clocks[c] + ticks[c]));
    }
    for (int i = 0; i < squares.length; i++) {
      double error = share * foundChange[i];
      squares[i] += waited / 2.0 * error * error;
    }
  }

  private void learn(double[] ticks) {
    if (!Double.isFinite(ticks[0] + ticks[1] + ticks[2])) {
      period = 1;
      return;
    }
    pastError = MEMORY * pastError + Math.max(foundError, LEAST_ERROR);
    for (int c = 0; c < CLOCKS; c++) {
      pastClocks[c] = MEMORY * pastClocks[c] + clocks[c] + ticks[c];
      rates[c] = pastError / Math.max(pastClocks[c], 1e-100);
    }
    if (foundError > 1) {
      period = 1;
    }
  }
}
