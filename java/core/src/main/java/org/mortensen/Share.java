package org.mortensen;

import org.mortensen.internal.estimation.Pipeline;

/** What {@link Estimator#sampleShare} did. */
public final class Share {
  private final Pipeline.Share counts;

  Share(Pipeline.Share counts) {
    this.counts = counts;
  }

  /** Returns the number of solves in the share. */
  public int samples() {
    return counts.samples();
  }

  /** Returns how many of them the store held already. */
  public int reused() {
    return counts.reused();
  }

  /** Returns how many of them failed. Those are not stored. */
  public int failed() {
    return counts.failed();
  }
}
