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

  /** Until it has shrunk to this share, such a misfit gets a search even without credit. */
  private static final double FAINT = 0.05;

  /** A start takes about this many factorisations of its window. */
  static final double FACTORISATIONS = 12;

  /**
   * Minima are born fastest in the first rows, where a search costs least. Each of these has one.
   */
  private static final int EARLY = 8;

  private static final int USUAL_STARTS = 8;
  private static final int FEWEST_STARTS = 2;
  private static final int FEWEST_ROWS = 3;
  private static final int MOST_STARTS = 64;

  /**
   * After this many surprises in a row with no lower minimum, the record just has wild readings.
   */
  private static final int MOST_FALSE_SURPRISES = 5;

  /** The recent misfit forgets at this rate, and so holds about ten rows. */
  private static final double MEMORY = 0.9;

  /** A misfit is implausible this many standard errors above its mean. */
  private static final double SIGNIFICANT = 4;

  /**
   * A sum of few squares has a longer tail, which this much more covers, as in Bernstein's bound.
   */
  private static final double TAIL = 6;

  /**
   * A search of the last so many rows, from so many starts.
   *
   * @param loosens whether one of them is that of {@link Loosening}
   */
  record Search(long rows, int starts, boolean loosens) {
    static final Search NONE = new Search(0, 0, false);
  }

  private final Loss[] losses;
  private final double stageWork;
  private double spent;
  private double granted = FIRST_CREDIT;
  private double trust = 1;
  private int fruitless;
  private long scheduled = 1;
  private long rested;
  private boolean alarmed;

  /** Whether the last row alone is implausible, and how many such rows have led to nothing. */
  private boolean surprised;

  private int falseSurprises;

  /** The sum of the readings' costs above their mean, recently and in all, and its variance. */
  private final double[] excess = new double[2];

  private final double[] variance = new double[2];

  SearchPlan(Loss[] losses, double stageWork) {
    this.losses = losses;
    this.stageWork = stageWork;
  }

  /**
   * Takes a row's innovations, with NaN for its missing cells.
   *
   * @param rise what the row added to V, which counts in place of their cost if it is more
   */
  void observe(double[] innovations, double rise) {
    double cost = 0;
    double readings = 0;
    for (int j = 0; j < innovations.length; j++) {
      if (!Double.isNaN(innovations[j])) {
        cost += losses[j].cost(innovations[j]);
        readings++;
      }
    }
    surprised = isImplausible(Math.max(cost, rise) - readings / 2, readings / 2);
    excess[0] *= MEMORY;
    variance[0] *= MEMORY * MEMORY;
    for (int k = 0; k < 2; k++) {
      excess[k] += Math.max(cost, rise) - readings / 2;
      variance[k] += readings / 2;
    }
  }

  private static boolean isImplausible(double excess, double variance) {
    return excess > TAIL + SIGNIFICANT * Math.sqrt(variance);
  }

  /**
   * Returns the search of the last few rows that one implausible row asks for. A sharp front on its
   * wrong side leaves no slope to follow, and a start from just before it is the cheapest way over.
   */
  Search afterSurprise(long held) {
    return surprised && falseSurprises < MOST_FALSE_SURPRISES && held > FEWEST_ROWS
        ? new Search(FEWEST_ROWS, USUAL_STARTS, false)
        : Search.NONE;
  }

  /** Notes whether that search led to a lower minimum. */
  void surpriseSearched(boolean lower) {
    falseSurprises = lower ? 0 : falseSurprises + 1;
  }

  /**
   * Returns the search to make now, with no starts if none.
   *
   * @param work what following the leading minimum has taken so far
   */
  Search next(long rows, long held, double stagesPerRow, double work) {
    boolean implausible = false;
    for (int k = 0; k < 2; k++) {
      implausible |= isImplausible(excess[k], variance[k]);
    }
    alarmed = implausible && rows > rested;
    if (rows < scheduled && !alarmed) {
      return Search.NONE;
    }
    scheduled = rows < scheduled ? scheduled : rows < EARLY ? rows + 1 : 2 * rows;
    rested = rows + rows / 8;
    double each = FACTORISATIONS * stageWork * stagesPerRow;
    double credit = granted + SHARE * work - spent;
    if (alarmed) {
      // What earlier searches overdrew is no reason to leave a misfit unexplained.
      double grant = trust * Math.max(GRANT, FEWEST_STARTS * FEWEST_ROWS * each);
      granted += grant;
      credit = Math.max(0, credit) + grant;
    }
    int wanted = alarmed ? MOST_STARTS : Math.max(FEWEST_STARTS, USUAL_STARTS >> (fruitless / 3));
    long depth = (long) Math.min((double) held, credit / each / Math.min(wanted, USUAL_STARTS));
    if (alarmed && trust > FAINT) {
      depth = Math.max(depth, Math.min(held, FEWEST_ROWS));
    } else if (depth < Math.min(held, FEWEST_ROWS)) {
      return Search.NONE;
    }
    return new Search(depth, (int) Math.max(1, Math.min(wanted, credit / each / depth)), alarmed);
  }

  /** Notes what a search took, and whether it found a minimum that was not known. */
  void searched(double work, boolean fruitful) {
    spent += work;
    fruitless = fruitful ? 0 : Math.min(30, fruitless + 1);
    trust = alarmed && !fruitful ? trust / 2 : trust;
  }

  /** Starts the misfit afresh, when another minimum has taken the lead. */
  void forgetMisfit() {
    excess[0] = 0;
    excess[1] = 0;
    trust = 1;
  }
}
