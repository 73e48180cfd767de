package org.mortensen.internal.record.csv;

import java.util.BitSet;

/** Counts the days of times that have no date: a fall of over twelve hours is midnight. */
final class Midnights {
  private static final long DAY = Timestamp.NANOS_PER_DAY;

  private final Table table;
  private final long firstNanos;
  private final BitSet signals = new BitSet();
  private long previousNanos;
  private long count;
  private long steppedBackAt;

  Midnights(Table table, long firstNanos) {
    this.table = table;
    this.firstNanos = firstNanos;
    previousNanos = firstNanos;
  }

  /** Returns the midnights before the table's current row, which is one of the given signal. */
  long before(long nanos, int signal) {
    long fall = previousNanos - nanos;
    previousNanos = nanos;
    // A long table that is sorted by signal begins again with each.
    if (!signals.get(signal) && apart(nanos - firstNanos) < apart(fall)) {
      count = firstNanos - nanos > DAY / 2 ? 1 : 0;
    } else if (fall > DAY / 2) {
      count++;
    } else if (fall > 0 && steppedBackAt == 0) {
      steppedBackAt = table.line();
    }
    signals.set(signal);
    if (count > 0 && steppedBackAt > 0) {
      throw table.error(
          table.column(0),
          "is ambiguous: the rows may pass midnight, and are out of order on line %s. Sort them, name the column of their runs as run, or give dates too, as time = [\"date\", \"time\"] in [data]."
              .formatted(steppedBackAt));
    }
    return count;
  }

  /** Returns a distance on the face of a 24-hour clock. */
  private static long apart(long difference) {
    return Math.min(Math.floorMod(difference, DAY), Math.floorMod(-difference, DAY));
  }
}
