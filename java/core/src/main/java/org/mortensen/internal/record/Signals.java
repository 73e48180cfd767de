package org.mortensen.internal.record;

/** The known inputs and measured outputs as functions of time. Immutable. */
public interface Signals {
  double[] NO_IMPULSES = {};

  /**
   * Writes u(t), after any known dead time. At a jump it is the value that holds from t on, and an
   * impulse is 0.
   */
  void inputs(double time, double[] into);

  /** Writes y(t) for continuous sampling, with NaN where a channel has no data. */
  void outputs(double time, double[] into);

  /** Returns the sorted times at which a signal may jump or kink; none if all are smooth. */
  double[] breakpoints();

  /** Returns those of the inputs from the end of the record on, which a forecast meets. */
  default double[] laterBreakpoints() {
    return new double[0];
  }

  /** Returns each input's impulse at a time, or an empty array if there is none. */
  default double[] impulses(double time) {
    return NO_IMPULSES;
  }

  /** Returns the past of an input with an estimated dead time. */
  default InputHistory history(int input) {
    throw new IllegalArgumentException("input " + input + " has no estimated dead time");
  }

  /** Returns a hash of everything that determines the signals. */
  String fingerprint();
}
