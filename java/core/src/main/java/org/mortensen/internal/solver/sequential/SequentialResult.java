package org.mortensen.internal.solver.sequential;

import java.util.Optional;
import java.util.function.Function;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;

/** What a pass over a whole record gives. Not thread-safe. */
public interface SequentialResult {
  /** Returns the estimate and its std at each output time, given the data up to that time. */
  Trajectory estimate();

  /** Returns the inverse Hessian at the last estimate: n by n, row by row. */
  double[] covariance();

  /**
   * Returns the relative error that the time steps and the reuse of old linearisations leave in the
   * estimate: the root mean square over the rows, for the state in which it is largest.
   */
  double estimatedError();

  /**
   * Returns [output time][output]: measured minus predicted, over the std of that difference. It is
   * NaN where a cell is missing, and empty where sampling is continuous.
   */
  double[][] innovations();

  Evidence evidence();

  /** Returns the statistics of the innovations, where sampling is discrete. */
  Optional<Diagnostics> diagnostics();

  /** Returns the minimum-energy path given all the data. The first call solves for it. */
  Trajectory smoothed();

  /**
   * Returns a sampler of V at the last time, for pictures: all but the last few hundred steps enter
   * as a quadratic.
   */
  Function<Endpoint, Sample> finalValue();
}
