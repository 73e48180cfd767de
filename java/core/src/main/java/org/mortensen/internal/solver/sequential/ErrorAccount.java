package org.mortensen.internal.solver.sequential;

import java.util.Arrays;

/** For each state, the sums of the squared errors of the estimates so far, by their source. */
final class ErrorAccount {
  /**
   * The sources add up in this norm. With 1 they would all point the same way, and with 2 be
   * independent, which is about what tighter solves of random models show.
   */
  private static final double NORM = 1.5;

  /**
   * Each wait gives one draw of its error, and the mean square of a few draws is often far too low.
   * It is raised by this over their number, which covers short records of random models.
   */
  private static final double FEW_DRAWS = 12;

  private final int n;
  private final double[][] waiting = new double[Ladder.LEVELS][];
  private final double[][] latest = new double[Ladder.LEVELS][];
  private final double[] discretisation;
  private final double[] unconverged;
  private final double[] lasting;
  private final double[] lastingSquares;
  private long auditedRows;
  private long waits;

  ErrorAccount(int states) {
    n = states;
    discretisation = new double[n];
    unconverged = new double[n];
    lasting = new double[n];
    lastingSquares = new double[n];
  }

  /** Returns an account that goes on from this one. */
  ErrorAccount copy() {
    ErrorAccount copy = new ErrorAccount(n);
    Arrays.setAll(copy.waiting, level -> waiting[level] == null ? null : waiting[level].clone());
    System.arraycopy(latest, 0, copy.latest, 0, latest.length);
    System.arraycopy(discretisation, 0, copy.discretisation, 0, n);
    System.arraycopy(unconverged, 0, copy.unconverged, 0, n);
    System.arraycopy(lasting, 0, copy.lasting, 0, n);
    System.arraycopy(lastingSquares, 0, copy.lastingSquares, 0, n);
    copy.auditedRows = auditedRows;
    copy.waits = waits;
    return copy;
  }

  /**
   * Adds the error that a window's wait had caused by its end, for the rows that went out in it.
   *
   * @param share the part of it that was there before the last row
   */
  void addWait(int level, long rows, double[] error, double share) {
    if (waiting[level] == null) {
      waiting[level] = new double[n];
    }
    // A change that is made at every row says nothing of what a wait would leave.
    latest[level] = rows > 0 ? error : new double[n];
    waits += rows > 0 ? 1 : 0;
    for (int i = 0; i < n; i++) {
      waiting[level][i] += share * share * error[i] * error[i] * rowsAtFullError(level, rows);
    }
  }

  /**
   * The error grows through a wait, until the window holds only rows that came during it. The first
   * window holds the newest row, whose own error is there at once.
   */
  private static double rowsAtFullError(int level, long rows) {
    return level == 0 ? rows : rows - 0.5 * Math.min(rows, Ladder.depth(level) - 1);
  }

  /** Adds the error that the time steps left at one row. */
  void addDiscretisation(double[] error) {
    addSquares(error, 1, discretisation);
    auditedRows++;
  }

  /** Adds the corrections that were not made, which stay in the estimate for so many rows. */
  void addUnconverged(double[] error, long rows) {
    addSquares(error, (double) rows, unconverged);
  }

  /**
   * Adds an error that stays in later estimates, because its cause was forgotten.
   *
   * @param kept the part of the earlier such errors that newer data have not outweighed
   */
  void addLasting(int state, double error, double kept) {
    lasting[state] = kept * lasting[state] + error;
  }

  /** Counts the lasting errors for one more row. */
  void addRow() {
    addSquares(lasting, 1, lastingSquares);
  }

  private static void addSquares(double[] error, double weight, double[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] += weight * error[i] * error[i];
    }
  }

  /**
   * Returns a state's root mean square error. Waits and audits still open count as the last did.
   */
  double rootMeanSquare(int state, long rows, Ladder ladder) {
    double sum =
        power(discretisation[state] / Math.max(1, auditedRows))
            + power(unconverged[state] / rows)
            + power(lastingSquares[state] / rows);
    double doubt = 1 + FEW_DRAWS / (1 + waits);
    for (int level = 0; level < Ladder.LEVELS; level++) {
      if (waiting[level] != null) {
        double open =
            Math.pow(latest[level][state], 2)
                * rowsAtFullError(level, ladder.waited(level, rows) - 1);
        sum += power(doubt * (waiting[level][state] + open) / rows);
      }
    }
    return Math.pow(sum, 1 / NORM);
  }

  private static double power(double meanSquare) {
    return Math.pow(meanSquare, NORM / 2);
  }
}
