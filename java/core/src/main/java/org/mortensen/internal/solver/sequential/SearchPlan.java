package org.mortensen.internal.solver.sequential;

import org.mortensen.internal.model.Loss;

/**
 * Decides when to search for other minima, and how hard. It searches each time the record has
 * doubled, and whenever the misfit is implausible, within a share of the work of following one
 * minimum. Work is in the solver's rough nanoseconds, so no clock has a say.
 */
final class SearchPlan {
  /** The share of that work which searches may take, and what they may take before there is any. */
  private static final double SHARE = 0.08;

  private static final double FIRST_CREDIT = 3e7;

  /** What an implausible misfit adds. It halves each time that finds nothing lower. */
  private static final double GRANT = 2e8;

  /** A start takes about this many factorisations of its window. */
  private static final double FACTORISATIONS = 12;

  /**
   * Minima are born fastest in the first rows, where a search costs least. Each of these has one.
   */
  private static final int EARLY = 4;

  private static final int USUAL_STARTS = 8;
  private static final int FEWEST_STARTS = 2;
  private static final int MOST_STARTS = 64;

  /** The recent misfit forgets at this rate, and so holds about ten rows. */
  private static final double MEMORY = 0.9;

  /** A misfit is implausible this many standard errors above its mean. */
  private static final double SIGNIFICANT = 4;

  /**
   * A sum of few squares has a longer tail, which this much more covers, as in Bernstein's bound.
   */
  private static final double TAIL = 6;

  /** A search of the last so many rows, from so many starts. */
  record Search(long rows, int starts) {}

  private final Loss[] losses;
  private final double stageWork;
  private double spent;
  private double granted = FIRST_CREDIT;
  private double grant = GRANT;
  private int fruitless;
  private long scheduled = 1;
  private long rested;
  private boolean alarmed;

  /** The sum of the readings' costs above their mean, recently and in all, and its variance. */
  private final double[] excess = new double[2];

  private final double[] variance = new double[2];

  SearchPlan(Loss[] losses, double stageWork) {
    this.losses = losses;
    this.stageWork = stageWork;
  }

  /** Takes a row's innovations, with NaN for its missing cells. */
  void observe(double[] innovations) {
    excess[0] *= MEMORY;
    variance[0] *= MEMORY * MEMORY;
    for (int j = 0; j < innovations.length; j++) {
      for (int k = 0; k < 2 && !Double.isNaN(innovations[j]); k++) {
        excess[k] += losses[j].cost(innovations[j]) - 0.5;
        variance[k] += 0.5;
      }
    }
  }

  /**
   * Returns the search to make now, with no starts if none.
   *
   * @param work what following the leading minimum has taken so far
   */
  Search next(long rows, long held, double stagesPerRow, double work) {
    boolean implausible = false;
    for (int k = 0; k < 2; k++) {
      implausible |= excess[k] > TAIL + SIGNIFICANT * Math.sqrt(variance[k]);
    }
    alarmed = implausible && rows > rested;
    if (rows < scheduled && !alarmed) {
      return new Search(0, 0);
    }
    scheduled = rows < scheduled ? scheduled : rows < EARLY ? rows + 1 : 2 * rows;
    rested = rows + rows / 8;
    granted += alarmed ? grant : 0;
    double credit = granted + SHARE * work - spent;
    int wanted = alarmed ? MOST_STARTS : Math.max(FEWEST_STARTS, USUAL_STARTS >> (fruitless / 3));
    double each = FACTORISATIONS * stageWork * stagesPerRow;
    long depth = (long) Math.min((double) held, credit / each / Math.min(wanted, USUAL_STARTS));
    return depth < Math.min(held, 3)
        ? new Search(0, 0)
        : new Search(depth, (int) Math.min(wanted, credit / each / (double) depth));
  }

  /** Notes what a search took, and whether it found a minimum that was not known. */
  void searched(double work, boolean fruitful) {
    spent += work;
    fruitless = fruitful ? 0 : Math.min(30, fruitless + 1);
    grant = alarmed && !fruitful ? grant / 2 : grant;
  }

  /** Starts the misfit afresh, when another minimum has taken the lead. */
  void forgetMisfit() {
    excess[0] = 0;
    excess[1] = 0;
    grant = GRANT;
  }
}
