package org.mortensen.internal.sampling.backend;

import java.util.List;
import java.util.function.ObjIntConsumer;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.sample.Sample;

/** Solves batches of open-loop problems of one model and record. */
@FunctionalInterface
public interface Sampler {
  /**
   * Solves each problem, and hands its sample and its index in the batch to {@code sink} as it
   * finishes: once each, in any order, from any thread. A failed solve is a sample with a status.
   * An exception from the sink stops the batch and is passed on.
   */
  void sample(List<OpenLoopProblem> batch, SolverSettings settings, ObjIntConsumer<Sample> sink);

  /** Returns the samples of a batch, in its order. */
  default List<Sample> sample(List<OpenLoopProblem> batch, SolverSettings settings) {
    Sample[] samples = new Sample[batch.size()];
    sample(batch, settings, (sample, index) -> samples[index] = sample);
    return List.of(samples);
  }
}
