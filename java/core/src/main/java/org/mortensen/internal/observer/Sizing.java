package org.mortensen.internal.observer;

import java.util.List;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;

/** Samples and fits V in one frame, at sizes that it may raise. */
interface Sizing {
  /** Solves what settles the sizes, and returns the other points of the first fit. */
  List<SamplePoint> plan();

  /** Returns the further points that one sample of the plan determines by itself. */
  default List<SamplePoint> around(Sample first) {
    return List.of();
  }

  /** Returns, in order, the tiny spans across which the minimiser jumps. */
  default List<Span> jumps() {
    return List.of();
  }

  /** Returns the polynomial of the present sizes, paying only for what is new. */
  Approximation approximate();

  /** Raises the sizes where a result missed, and returns whether any could be raised. */
  boolean refine(List<ErrorCheck.Miss> misses, Readout readout);
}
