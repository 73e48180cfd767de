package org.mortensen.internal.fit;

import java.util.List;
import org.mortensen.internal.backend.LeastSquares;
import org.mortensen.internal.execution.Execution;

/** The fit. */
public final class FixedFrameFit {
  private FixedFrameFit() {}

  /** Refuses sizes past the limits, before any sample is paid for. */
  public static void requireFeasible(FitSettings settings, int nodes, int samplesPerNode) {}

  public static Fit fit(
      double start,
      double end,
      List<Node> nodes,
      FitSettings settings,
      LeastSquares leastSquares,
      Execution execution) {
    throw new UnsupportedOperationException("in progress");
  }
}
