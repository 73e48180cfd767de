package org.mortensen.internal.record;

/** The known inputs and measured outputs as functions of time. Immutable. */
public interface Signals {
  /** Writes u(t). At a jump it is the value that holds from t on. */
  void inputs(double time, double[] into);

  /** Writes y(t) for continuous sampling, with NaN where a channel has no data. */
  void outputs(double time, double[] into);

  /** Returns the sorted times at which a signal may jump or kink; none if all are smooth. */
  double[] breakpoints();

  /** Returns a hash of everything that determines the signals. */
  String fingerprint();
}
