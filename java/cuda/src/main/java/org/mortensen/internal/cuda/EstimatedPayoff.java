package org.mortensen.internal.cuda;

import java.util.List;
import org.mortensen.internal.cuda.source.KernelShape;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;

/**
 * Judges by operation counts, not by the clock, so that a run makes the same choices every time.
 * Starting a GPU takes seconds, so it starts once the work that suits it, done and in hand, would
 * take the CPU as long. That loses at most the same time again.
 */
final class EstimatedPayoff implements Payoff {
  /** Opening a device, and compiling a model's kernel. */
  private static final double START_SECONDS = 4;

  /** Less than this is lost in the transfers and the checks. */
  private static final double LEAST_SECONDS = 0.1;

  private static final double OPERATIONS_A_SECOND = 4e9;

  /** One solve is slower on a GPU, which must make up for it with this many for each CPU thread. */
  private static final int SOLVES_BY_BLOCKS = 4;

  private static final int SOLVES_BY_THREADS = 100;

  private final Model model;
  private final int threads;
  private double seconds;

  EstimatedPayoff(Model model, int threads) {
    this.model = model;
    this.threads = threads;
  }

  @Override
  public boolean forSamples(List<OpenLoopProblem> batch) {
    double n = model.states();
    double entries = model.jacobianPattern().size() + model.hessianPattern().size();
    double steps = batch.stream().mapToDouble(problem -> problem.grid().steps()).sum();
    int breadth = n <= KernelShape.THREAD_STATES ? SOLVES_BY_THREADS : SOLVES_BY_BLOCKS;
    return batch.size() >= breadth * threads
        && pays(steps * (4 * n * n * n + 100 * (n * n + entries) + 2000));
  }

  @Override
  public boolean forBlocks(List<Block> blocks) {
    return pays(
        blocks.stream()
            .mapToDouble(b -> 2.0 * b.rows() * b.columns() * (b.columns() + 2.0 * b.sides()))
            .sum());
  }

  private synchronized boolean pays(double operations) {
    double cost = operations / (OPERATIONS_A_SECOND * threads);
    if (cost < LEAST_SECONDS) {
      return false;
    }
    seconds += cost;
    return seconds >= START_SECONDS;
  }
}
