package org.mortensen.internal.cuda;

import java.util.List;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;

/** Says whether a piece of work is worth giving to a GPU. */
interface Payoff {
  Payoff ALWAYS = new Payoff() {};

  default boolean forSamples(List<OpenLoopProblem> batch) {
    return true;
  }

  default boolean forBlocks(List<Block> blocks) {
    return true;
  }
}
