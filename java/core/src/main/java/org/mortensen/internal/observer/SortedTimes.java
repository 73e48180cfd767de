package org.mortensen.internal.observer;

import java.util.Arrays;

/** Searches in increasing times. */
final class SortedTimes {
  private SortedTimes() {}

  /** Returns how many are at or before a time. */
  static int countUpTo(double[] sorted, double time) {
    int found = Arrays.binarySearch(sorted, time);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** Returns those between two times, less any that differ from an end only by rounding. */
  static double[] between(double[] sorted, double from, double to) {
    double slack = 1e-9 * (to - from) + 8 * Math.ulp(Math.max(Math.abs(from), Math.abs(to)));
    int first = countUpTo(sorted, from + slack);
    return Arrays.copyOfRange(sorted, first, Math.max(first, countUpTo(sorted, to - slack)));
  }
}
