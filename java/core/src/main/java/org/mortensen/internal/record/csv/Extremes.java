package org.mortensen.internal.record.csv;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The two earliest and the two latest times of a series, to find one that lies far from all. */
final class Extremes {
  /** In spans of the other rows. Times that grow tenfold from row to row stay well below it. */
  private static final int REMOTE = 50;

  private static final int FEWEST_STAMPS = 6;

  private final List<Stamp> ends = new ArrayList<>();
  private long count;

  void add(Stamp stamp) {
    count++;
    int at = ends.size();
    while (at > 0 && ends.get(at - 1).ticks > stamp.ticks) {
      at--;
    }
    ends.add(at, stamp);
    if (ends.size() > 4) {
      ends.remove(2);
    }
  }

  Optional<Stamp> remote() {
    if (count < FEWEST_STAMPS) {
      return Optional.empty();
    }
    double before = ends.get(1).ticks - ends.get(0).ticks;
    double between = ends.get(2).ticks - ends.get(1).ticks;
    double after = ends.get(3).ticks - ends.get(2).ticks;
    if (between == 0 || Math.max(before, after) <= REMOTE * (between + Math.min(before, after))) {
      return Optional.empty();
    }
    return Optional.of(ends.get(before > after ? 0 : 3));
  }
}
