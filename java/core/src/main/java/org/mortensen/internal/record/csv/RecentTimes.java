package org.mortensen.internal.record.csv;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The last few times of a series, which say what step is usual there. */
final class RecentTimes {
  /** Enough that a few odd steps do not move the quartiles, and few enough to follow a new rate. */
  private static final int LENGTH = 12;

  private final List<Stamp> stamps = new ArrayList<>();
  private int balance;

  /** Adds a time, and says whether the oldest made room for it. */
  boolean add(Stamp stamp) {
    stamps.add(stamp);
    balance += size() > 1 ? sign(size() - 1) : 0;
    if (stamps.size() <= LENGTH) {
      return false;
    }
    balance -= sign(1);
    stamps.remove(0);
    return true;
  }

  int size() {
    return stamps.size();
  }

  Stamp get(int k) {
    return stamps.get(k);
  }

  /** Returns the step that leads to the k-th time. */
  double step(int k) {
    return stamps.get(k).ticks - stamps.get(k - 1).ticks;
  }

  /** Returns the steps forward less the steps back. */
  int balance() {
    return balance;
  }

  /** Returns -1 where the newest row comes first, and otherwise 1. */
  int direction() {
    return balance() < 0 ? -1 : 1;
  }

  /** Returns a quantile of the lengths of the steps but the k-th; NaN if there are none. */
  double usualStep(int k, double fraction) {
    double[] lengths = new double[size()];
    int count = 0;
    for (int i = 1; i < size(); i++) {
      if (i != k) {
        lengths[count++] = Math.abs(step(i));
      }
    }
    Arrays.sort(lengths, 0, count);
    return count == 0 ? Double.NaN : lengths[(int) (fraction * (count - 1))];
  }

  private int sign(int k) {
    return step(k) > 0 ? 1 : -1;
  }
}
