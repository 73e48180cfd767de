package org.mortensen.internal.record.csv;

import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.csv.ClockFaults.Kind;

/**
 * Gives the offsets from UTC of a series of local times.
 *
 * <p>When daylight saving ends, the clock passes through one hour twice, and only the order of the
 * rows tells the passes apart: the second begins where the time turns back. Rows an hour or more
 * apart need not turn back, and are placed so that their spacing continues.
 */
final class ZoneClock {
  /** Steps this close count as equal: a twentieth of the hour that is in doubt. */
  private static final long JITTER_MILLIS = 180_000;

  private final Table table;
  private final ZoneId zone;
  private final ClockFaults faults;
  private boolean started;
  private long previousMillis;
  private long spacing;
  private int rowsNow;
  private int rowsBefore;
  private @Nullable Overlap overlap;

  /** The rows' way through a repeated hour. */
  private static final class Overlap {
    final ZoneOffsetTransition change;
    final long line;
    final boolean newestFirst;
    boolean secondPass;
    boolean settled;

    Overlap(ZoneOffsetTransition change, long line, boolean newestFirst) {
      this.change = change;
      this.line = line;
      this.newestFirst = newestFirst;
    }

    long millis() {
      return change.getDuration().abs().toMillis();
    }
  }

  ZoneClock(Table table, ZoneId zone, ClockFaults faults) {
    this.table = table;
    this.zone = zone;
    this.faults = faults;
  }

  /** Returns the offset of the table's current row. */
  ZoneOffset offset(LocalDateTime local) {
    long millis = local.toInstant(ZoneOffset.UTC).toEpochMilli();
    long step = started ? millis - previousMillis : 0;
    ZoneOffsetTransition change = zone.getRules().getTransition(local);
    ZoneOffset offset =
        change != null && change.isOverlap() ? inOverlap(change, step) : outside(local, change);
    if (step != 0) {
      spacing = Math.abs(step);
      rowsBefore = rowsNow;
      rowsNow = 0;
    }
    rowsNow++;
    started = true;
    previousMillis = millis;
    return offset;
  }

  /** Warns if the rows have been in a repeated hour without showing in which pass. */
  void leaveOverlap() {
    if (overlap != null && !overlap.settled) {
      faults.add(
          Kind.DAYLIGHT_SAVING,
          overlap.line,
          "the clocks of %s (time_zone in [data]) pass twice from %s to %s on %s, and the order of the rows does not show which pass this is. The %s is assumed. Keep the rows in the order in which they were logged, or write their offsets from UTC."
              .formatted(
                  zone,
                  overlap.change.getDateTimeAfter().toLocalTime(),
                  overlap.change.getDateTimeBefore().toLocalTime(),
                  overlap.change.getDateTimeAfter().toLocalDate(),
                  overlap.newestFirst ? "second" : "first"));
    }
    overlap = null;
  }

  private ZoneOffset outside(LocalDateTime local, @Nullable ZoneOffsetTransition gap) {
    leaveOverlap();
    // Some zones skip midnight. A date alone then stands for the start of its day.
    if (gap != null && !local.toLocalTime().equals(LocalTime.MIDNIGHT)) {
      throw table.error(
          table.column(0),
          "does not exist in %s, where the clocks went from %s to %s on %s. Correct it, or if the logger keeps no daylight saving, set time_zone = \"UTC\" in [data]."
              .formatted(
                  zone,
                  gap.getDateTimeBefore().toLocalTime(),
                  gap.getDateTimeAfter().toLocalTime(),
                  local.toLocalDate()));
    }
    return zone.getRules().getOffset(local);
  }

  private ZoneOffset inOverlap(ZoneOffsetTransition change, long step) {
    Overlap hour = overlap;
    if (hour == null || !hour.change.equals(change)) {
      leaveOverlap();
      hour = new Overlap(change, table.line(), step < 0);
      overlap = hour;
      if (spacing > hour.millis() + JITTER_MILLIS) {
        hour.secondPass = keepsSpacing(Math.abs(step) + hour.millis());
        hour.settled = hour.secondPass || keepsSpacing(Math.abs(step));
      }
    } else if (turnsBack(hour, hour.newestFirst ? -step : step)) {
      if (hour.secondPass) {
        throw table.error(
            table.column(0),
            "is ambiguous: the clocks of %s (time_zone in [data]) repeat this hour, and the rows go back in it twice. Put them in the order in which they were logged, or write their offsets from UTC."
                .formatted(zone));
      }
      hour.secondPass = true;
      hour.settled = true;
    }
    return hour.secondPass == hour.newestFirst ? change.getOffsetBefore() : change.getOffsetAfter();
  }

  private boolean turnsBack(Overlap hour, long advance) {
    boolean hourly =
        !hour.secondPass
            && keepsSpacing(hour.millis())
            && keepsSpacing(advance + hour.millis())
            && rowsNow >= rowsBefore;
    return advance < 0 || hourly;
  }

  private boolean keepsSpacing(long step) {
    return Math.abs(step - spacing) <= JITTER_MILLIS;
  }
}
