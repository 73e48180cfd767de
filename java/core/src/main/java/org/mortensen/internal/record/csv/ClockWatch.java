package org.mortensen.internal.record.csv;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.Channels;
import org.mortensen.internal.record.csv.ClockFaults.Kind;

/**
 * Watches one series of times, in the order of its rows, for faults of the clock that would give a
 * wrong result in silence. It changes no time. Its memory is bounded, and it judges a time once the
 * next has arrived, so files and streams get the same messages.
 */
final class ClockWatch {
  /** Rows that arrive late by up to this many usual steps are just out of order. */
  static final int FAR = 4;

  /** The times that must have arrived before their usual step means anything. */
  private static final int FEWEST = 6;

  private static final double DAY = (double) Timestamp.NANOS_PER_DAY;
  private static final String MEND = "Correct it, or start the line with # to skip it.";

  private final Table table;
  private final Times times;
  private final ClockFaults faults;
  private final DaylightSaving daylightSaving;
  private final RecentTimes recent = new RecentTimes();
  private final Extremes extremes = new Extremes();
  private final Restarts restarts;
  private final Repeats repeats;
  private @Nullable Stamp previous;
  private double previousStep;
  private int judged;

  ClockWatch(
      Table table,
      DataLayout layout,
      Times times,
      List<Channels.Output> outputs,
      ClockFaults faults,
      DaylightSaving daylightSaving) {
    this.table = table;
    this.times = times;
    this.faults = faults;
    this.daylightSaving = daylightSaving;
    restarts = new Restarts(table, layout, faults);
    repeats = new Repeats(table, layout, faults, outputs, times);
  }

  /** Takes the table's current row, with its readings of the watched outputs. */
  void add(double ticks, String text, double[] readings) {
    if (recent.size() == 0 || recent.get(recent.size() - 1).ticks != ticks) {
      judged -= recent.add(new Stamp(table.line(), ticks, text, table.cells())) ? 1 : 0;
    }
    Stamp stamp = recent.get(recent.size() - 1);
    repeats.add(stamp, readings);
    stamp.addRow(readings);
    while (recent.size() >= FEWEST && judged < recent.size() - 1) {
      judge(judged++);
    }
  }

  /** Judges the last rows. Returns a stray time that lies far from all others, if there is one. */
  Optional<Stamp> finish() {
    while (judged < recent.size()) {
      judge(judged++);
    }
    restarts.finish();
    repeats.judge();
    Optional<Stamp> remote = extremes.remote();
    remote
        .filter(stamp -> !stamp.stray)
        .ifPresent(
            stamp ->
                faults.add(
                    Kind.STRAY,
                    stamp.line,
                    "the time %s lies very far from all others. If it is wrong, correct it, or start the line with # to skip it."
                        .formatted(stamp.quoted())));
    return remote.filter(stamp -> stamp.stray);
  }

  private void judge(int k) {
    Stamp stamp = recent.get(k);
    Stamp before = previous;
    int direction = recent.direction();
    double step = before == null ? 0 : direction * (stamp.ticks - before.ticks);
    // A row without readings, however remote, asks for a forecast.
    if (!stamp.outputs.isEmpty()) {
      extremes.add(stamp);
    }
    if (before != null && changesDaylightSaving(k, before, step, direction)) {
      step = previousStep;
    } else if (isStray(k, before, direction)) {
      stamp.stray = true;
      faults.add(
          Kind.STRAY,
          stamp.line,
          "the time %s is far out of line with the rows around it. %s"
              .formatted(stamp.quoted(), MEND));
      return;
    } else if (before != null && !times.relative() && step > 2 * previousStep) {
      watchForPacking(k, before, step);
    }
    restarts.add(recent, k, step);
    previous = stamp;
    previousStep = step;
  }

  private boolean isStray(int k, @Nullable Stamp before, int direction) {
    Stamp stamp = recent.get(k);
    if (before == null || k == recent.size() - 1) {
      // At either end there is one neighbour, so all other steps must run one way.
      int step = Math.min(k + 1, recent.size() - 1);
      return recent.size() >= FEWEST
          && direction * recent.balance() == recent.size() - 3
          && -direction * recent.step(step) > FAR * recent.usualStep(step, 0.5);
    }
    double into = direction * (stamp.ticks - before.ticks);
    double across = direction * (recent.get(k + 1).ticks - before.ticks);
    double outside = Math.max(-into, into - across);
    boolean undated = times.dates().filter(dates -> !dates.hasDates()).isPresent();
    if (outside <= 0 && !(undated && across >= DAY)) {
      return false;
    }
    double usual = recent.usualStep(k, 0.5);
    boolean stray = across >= 0 && outside > FAR * Math.max(usual, across);
    boolean addsDay =
        across >= DAY && across - DAY <= FAR * usual && Math.min(into, across - into) > FAR * usual;
    if (undated && (addsDay || (stray && outside > DAY / 2))) {
      throw table.error(
          stamp.line,
          "the time %s is far out of line with the rows around it, and without dates it cannot be told from the passing of a day. Correct it, start the line with # to skip it, or give dates too, as time = [\"date\", \"time\"] in [data]."
              .formatted(stamp.quoted()));
    }
    return stray;
  }

  private boolean changesDaylightSaving(int k, Stamp before, double step, int direction) {
    Stamp stamp = recent.get(k);
    // With a row an hour, the repeated hour shows as twice the rows of one time.
    boolean doubled = stamp.rows == 2 * before.rows;
    if (times.dates().filter(DateColumn::lacksZone).isEmpty()
        || (!doubled && Math.abs(step - previousStep) < DaylightSaving.HOUR / 3)) {
      return false;
    }
    DateColumn dates = times.dates().orElseThrow();
    double low = recent.usualStep(k, 0.25);
    double high = recent.usualStep(k, 0.75);
    int shift = DaylightSaving.shift(step, low, high);
    Stamp from = before;
    if (shift == 0 && doubled) {
      from = stamp;
      shift = DaylightSaving.shift(0, low, high);
    }
    // Without dates, a missing row among hourly ones would look the same on any night.
    if (shift == 0 || (!dates.hasDates() && high > DaylightSaving.HOUR / 2)) {
      return false;
    }
    Stamp earlier = direction > 0 ? from : stamp;
    Stamp later = direction > 0 ? stamp : from;
    if (!daylightSaving.explains(dates, earlier.ticks, later.ticks, shift)) {
      return false;
    }
    repeats.excuse(doubled ? before.rows : 0);
    faults.add(
        Kind.DAYLIGHT_SAVING,
        stamp.line,
        "the time goes from %s to %s, as where daylight saving %s, and the hour counts as written. If the clocks changed, %s in [data], such as \"Europe/Berlin\" or \"America/Chicago\"%s."
            .formatted(
                from.quoted(),
                stamp.quoted(),
                shift > 0 ? "begins" : "ends",
                dates.hasDates() ? "set time_zone" : "give dates too and set time_zone",
                dates.hasDates() ? "; if not, set it to \"UTC\"" : ""));
    return true;
  }

  /** Looks for a leap such as that from 93059 to 93100, which is one second. */
  private void watchForPacking(int k, Stamp before, double step) {
    Stamp stamp = recent.get(k);
    for (int perSecond : new int[] {1, 1000}) {
      boolean packed = before.ticks >= 10_000.0 * perSecond;
      for (int i = 0; packed && i < recent.size(); i++) {
        packed = !Double.isNaN(PackedTime.unpack(recent.get(i).ticks, perSecond));
      }
      double usual = packed ? recent.usualStep(k, 0.5) : Double.NaN;
      double unpacked =
          PackedTime.unpack(stamp.ticks, perSecond) - PackedTime.unpack(before.ticks, perSecond);
      if (step > FAR * usual && Math.abs(unpacked) <= 1.5 * usual) {
        faults.add(
            Kind.PACKED,
            stamp.line,
            "the time leaps from %s to %s, as if its digits were hours, minutes and seconds. If they are, set date_format = \"%s\" and time_unit in [data]."
                .formatted(before.quoted(), stamp.quoted(), PackedTime.format(perSecond)));
      }
    }
  }
}
