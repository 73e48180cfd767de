package org.mortensen.internal.estimation.cpu;

import org.mortensen.internal.fit.LapackLeastSquares;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.support.execution.Execution;

/** Samples on all threads, and least squares through LAPACK. */
public final class CpuBackend implements Backend {
  private final Sampler sampler;
  private final LeastSquares leastSquares;

  public CpuBackend(Model model, Signals signals, Execution execution) {
    sampler = new CpuSampler(model, signals, execution);
    leastSquares = new LapackLeastSquares(execution);
  }

  @Override
  public String name() {
    return "cpu";
  }

  @Override
  public Sampler sampler() {
    return sampler;
  }

  @Override
  public LeastSquares leastSquares() {
    return leastSquares;
  }

  @Override
  public void close() {}
}
