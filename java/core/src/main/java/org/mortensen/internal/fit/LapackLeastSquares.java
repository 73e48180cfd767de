package org.mortensen.internal.fit;

import java.util.List;
import org.mortensen.internal.backend.LeastSquares;
import org.mortensen.internal.execution.Execution;

/** QR on the CPU. */
public final class LapackLeastSquares implements LeastSquares {
  public LapackLeastSquares(Execution execution) {}

  @Override
  public List<double[]> triangularise(List<Block> blocks) {
    throw new UnsupportedOperationException("in progress");
  }
}
