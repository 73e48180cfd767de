package org.mortensen.internal.sampling.store;

import java.util.Comparator;
import java.util.List;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.run.BadInputException;

/**
 * One of several tasks that split a job between them without talking to each other.
 *
 * @param number from 1 to {@code count}
 */
public record Shard(int number, int count) {
  /** The only task of a job that is not split. */
  public static final Shard WHOLE = new Shard(1, 1);

  /** A cut moves by up to this part of a share to keep the problems of one time together. */
  private static final double IMBALANCE = 0.05;

  public Shard {
    if (number < 1 || number > count) {
      throw new BadInputException(
          "There is no shard %s/%s. Write K/N with K from 1 to N.".formatted(number, count));
    }
  }

  /** Says whether a task of unknown cost is this shard's: they are dealt out in turn. */
  public boolean takes(long task) {
    return task % count == number - 1;
  }

  /**
   * Returns this shard's problems. A solve costs in proportion to its steps, so the batch is put in
   * order of time and cut where the sum of the steps passes each multiple of an equal share.
   */
  public List<OpenLoopProblem> share(List<OpenLoopProblem> batch) {
    List<OpenLoopProblem> ordered =
        batch.stream().sorted(Comparator.comparingDouble(problem -> problem.grid().end())).toList();
    long[] costBefore = new long[ordered.size() + 1];
    for (int i = 0; i < ordered.size(); i++) {
      costBefore[i + 1] = costBefore[i] + ordered.get(i).grid().steps();
    }
    return ordered.subList(cut(ordered, costBefore, number - 1), cut(ordered, costBefore, number));
  }

  private int cut(List<OpenLoopProblem> ordered, long[] costBefore, int shares) {
    double share = (double) costBefore[ordered.size()] / count;
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i <= ordered.size(); i++) {
      boolean splitsTime =
          i > 0
              && i < ordered.size()
              && ordered.get(i - 1).grid().end() == ordered.get(i).grid().end();
      double miss = Math.abs(costBefore[i] - shares * share) + (splitsTime ? IMBALANCE * share : 0);
      if (miss < least) {
        least = miss;
        best = i;
      }
    }
    return best;
  }

  @Override
  public String toString() {
    return number + "/" + count;
  }
}
