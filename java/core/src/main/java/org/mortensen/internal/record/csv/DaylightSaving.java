package org.mortensen.internal.record.csv;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Recognises a change of daylight saving in times of no known zone: a step that is an hour longer
 * or shorter than its neighbours, just where the clocks of some zone changed.
 */
final class DaylightSaving {
  static final double HOUR = 3600e9;
  private static final double MINUTE = 60e9;

  /** No zone changes its clocks later in the night than this hour. */
  private static final int LAST_HOUR = 3;

  private final Map<Integer, Set<Change>> byYear = new HashMap<>();

  /** The wall clock just before a change, and just after it. */
  private record Change(LocalDateTime from, LocalDateTime to) {}

  /**
   * Returns 1 if a step is an hour longer than the quartiles of its neighbours allow, -1 if it is
   * an hour shorter, and otherwise 0. Steps are in nanoseconds.
   */
  static int shift(double step, double low, double high) {
    // Close rows may lose a few of their number as the clock is set; distant ones just jitter.
    double slack = high <= 20 * MINUTE ? Math.max(4 * high, 5 * MINUTE) : 15 * MINUTE;
    int shift = step > high + HOUR / 2 ? 1 : step < low - HOUR / 2 ? -1 : 0;
    double rest = step - shift * HOUR;
    return rest >= Math.max(0, low - slack) && rest <= high + slack ? shift : 0;
  }

  /** Says whether clocks were shifted that way between two ticks of a column, the earlier first. */
  boolean explains(DateColumn dates, double earlier, double later, int shift) {
    for (LocalDateTime origin : dates.firstReadings()) {
      LocalDateTime a = plus(origin, earlier);
      LocalDateTime b = plus(origin, later);
      for (Change change : dates.hasDates() ? inYear(b.getYear()) : anyNight(b)) {
        if (change.to.isAfter(change.from) == (shift > 0)
            && !a.isAfter(change.from)
            && !b.isBefore(change.to)) {
          return true;
        }
      }
    }
    return false;
  }

  private static LocalDateTime plus(LocalDateTime origin, double nanos) {
    return origin.plus(Duration.ofMillis(Math.round(nanos / 1e6)));
  }

  private static Set<Change> anyNight(LocalDateTime time) {
    Set<Change> changes = new HashSet<>();
    for (int hour = 1; hour <= LAST_HOUR; hour++) {
      LocalDateTime start = time.toLocalDate().atTime(hour, 0);
      changes.add(new Change(start, start.plusHours(1)));
      changes.add(new Change(start.plusHours(1), start));
    }
    return changes;
  }

  private Set<Change> inYear(int year) {
    return byYear.computeIfAbsent(year, DaylightSaving::changes);
  }

  private static Set<Change> changes(int year) {
    Set<Change> changes = new HashSet<>();
    Instant start = LocalDateTime.of(year, 1, 1, 0, 0).toInstant(ZoneOffset.UTC);
    for (String zone : ZoneId.getAvailableZoneIds()) {
      ZoneRules rules = ZoneId.of(zone).getRules();
      for (ZoneOffsetTransition next = rules.nextTransition(start);
          next != null && next.getDateTimeBefore().getYear() <= year;
          next = rules.nextTransition(next.getInstant())) {
        // The SystemV zones keep rules that no place follows.
        if (next.getDuration().abs().equals(Duration.ofHours(1)) && !zone.startsWith("SystemV")) {
          changes.add(new Change(next.getDateTimeBefore(), next.getDateTimeAfter()));
        }
      }
    }
    return changes;
  }
}
