package org.mortensen.internal.solver.transition;

import org.mortensen.internal.record.InputHistory;
import org.mortensen.internal.record.Signals;

/** A record's signals, as steps read them. */
public record RecordedForcing(Signals signals) implements Interval.Forcing {
  @Override
  public void inputs(double time, double[] into) {
    signals.inputs(time, into);
  }

  @Override
  public void outputs(double time, double[] into) {
    signals.outputs(time, into);
  }

  @Override
  public InputHistory history(int input) {
    return signals.history(input);
  }
}
