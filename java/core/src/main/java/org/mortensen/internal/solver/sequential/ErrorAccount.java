package org.mortensen.internal.solver.sequential;

/** For each state, the errors of the estimates so far that no {@link Window} has measured. */
final class ErrorAccount {
  private final double[] discretisation;
  private final double[] unconverged;
  private final double[] unsolved;
  private final double[] frozen;
  private final double[] frozenSquares;
  private long auditedRows;

  ErrorAccount(int states) {
    discretisation = new double[states];
    unconverged = new double[states];
    unsolved = new double[states];
    frozen = new double[states];
    frozenSquares = new double[states];
  }

  /** Adds the sums of the squared errors that the time steps left in some rows. */
  void addDiscretisation(double[] squares, long rows) {
    RowOperations.add(discretisation, 1, squares, 0, squares.length);
    auditedRows += rows;
  }

  /** Adds the part of a Newton step that one row could not take. */
  void addUnconverged(int state, double error) {
    unconverged[state] += error * error;
  }

  /**
   * Adds an error that stays in later estimates, because its cause was forgotten.
   *
   * @param kept the part of the earlier such errors that newer data have not outweighed
   */
  void addFrozen(int state, double error, double kept) {
    frozen[state] = kept * frozen[state] + Math.abs(error);
  }

  /** Sets how far the estimate may be from the minimiser while the far past cannot be solved. */
  void setUnsolved(int state, double error) {
    unsolved[state] = error;
  }

  /** Counts the lasting errors for one more row. */
  void addRow(boolean pastUnsolved) {
    for (int i = 0; i < frozen.length; i++) {
      double error = frozen[i] + (pastUnsolved ? unsolved[i] : 0);
      frozenSquares[i] += error * error;
    }
  }

  double rootMeanSquare(int state, long rows) {
    return Math.sqrt(discretisation[state] / Math.max(1, auditedRows))
        + Math.sqrt(unconverged[state] / rows)
        + Math.sqrt(frozenSquares[state] / rows);
  }
}
