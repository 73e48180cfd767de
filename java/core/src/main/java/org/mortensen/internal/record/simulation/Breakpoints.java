package org.mortensen.internal.record.simulation;

import java.util.Arrays;

/** Sets of times at which something jumps or kinks. */
public final class Breakpoints {
  private Breakpoints() {}

  /** Merges sets of times. Of those that only rounding sets apart, it keeps the first. */
  public static double[] union(double[]... sets) {
    double[] all = Arrays.stream(sets).flatMapToDouble(Arrays::stream).sorted().toArray();
    int kept = 0;
    for (double time : all) {
      if (kept == 0 || time - all[kept - 1] > 16 * Math.ulp(time)) {
        all[kept++] = time;
      }
    }
    return Arrays.copyOf(all, kept);
  }
}
