package org.mortensen.internal.record.csv;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.zone.ZoneRules;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.mortensen.internal.record.csv.ClockFaults.Kind;
import org.mortensen.internal.record.csv.Lines.Stored;
import org.mortensen.internal.record.csv.Timestamp.Order;

/**
 * Turns a run's dates or times of day into nanoseconds since its first row.
 *
 * <p>The order of day and month is narrowed down by the dates that only one order allows. It has to
 * be known only once the orders that remain disagree on a row's distance from the first.
 */
final class DateColumn {
  private final Table table;
  private final Function<Table, Optional<Timestamp>> parser;
  private final DateOrder orders;
  private final Optional<ZoneId> zone;
  private final ClockFaults faults;
  private final Timestamp origin;
  private final Midnights midnights;
  private final Map<Integer, ZoneClock> clocks = new HashMap<>();
  private boolean hasDateCells;
  private long doubtfulTextAt;

  /** Starts at the table's current row, whose first wanted column is the time. */
  DateColumn(
      Table table,
      Function<Table, Optional<Timestamp>> parser,
      DateOrder orders,
      Optional<ZoneId> zone,
      ClockFaults faults) {
    this.table = table;
    this.parser = parser;
    this.orders = orders;
    this.faults = faults;
    origin = current();
    this.zone = zone.filter(given -> hasDates());
    midnights = new Midnights(table, origin.nanos());
  }

  /** Returns the time of the current row. Each signal of a long table is a series of its own. */
  double nanos(int signal) {
    Timestamp stamp = current();
    if ((stamp.zoned() != origin.zoned() && zone.isEmpty())
        || stamp.days().isEmpty() == hasDates()) {
      throw error(
          "and the first row differ in whether they state a date or a time zone. Write all times in one form"
              + (hasDates() && !stamp.days().isEmpty() ? ", or set time_zone in [data]." : "."));
    }
    double nanos = (double) (stamp.nanos() - origin.nanos());
    if (!hasDates()) {
      return (double) midnights.before(stamp.nanos(), signal) * Timestamp.NANOS_PER_DAY + nanos;
    }
    watchForMixedCells(stamp);
    Order order = order(stamp);
    long seconds = offset(origin, order);
    if (zone.isPresent() && !stamp.zoned()) {
      ZoneClock clock =
          clocks.computeIfAbsent(signal, s -> new ZoneClock(table, zone.get(), faults));
      seconds -= clock.offset(local(stamp, order)).getTotalSeconds();
    }
    long offsets = seconds * Timestamp.NANOS_PER_SECOND;
    return (double) days(stamp, order) * Timestamp.NANOS_PER_DAY + (nanos + (double) offsets);
  }

  /** To be called after the last row. */
  void finish() {
    clocks.values().forEach(ZoneClock::leaveOverlap);
  }

  boolean hasDates() {
    return !origin.days().isEmpty();
  }

  /** Says whether the times are those of a wall clock in no known zone. */
  boolean lacksZone() {
    return zone.isEmpty() && !origin.zoned();
  }

  /** Returns what the wall clock showed in the first row, under each order that remains. */
  List<LocalDateTime> firstReadings() {
    return orders.remaining().stream().map(order -> local(origin, order)).distinct().toList();
  }

  private Timestamp current() {
    return parser
        .apply(table)
        .orElseThrow(
            () ->
                error(
                    "is not a time in any known form. Correct it, or set date_format in [data] to its form, such as \"dd/MM/yyyy HH:mm:ss\"."));
  }

  private Order order(Timestamp stamp) {
    orders.fit(stamp);
    if (!ordersAgree(stamp)) {
      orders.survey(parser);
    }
    if (orders.remaining().isEmpty()) {
      throw error(
          "and the other rows do not fit one order of day and month. Write all dates in one form, and set date_format in [data].");
    }
    if (!ordersAgree(stamp)) {
      throw error(
          "is ambiguous: no date shows the order of day, month and year. Set date_format in [data], such as \"dd/MM/yyyy\" or \"MM/dd/yyyy HH:mm\".");
    }
    return orders.remaining().iterator().next();
  }

  private boolean ordersAgree(Timestamp stamp) {
    Order first = null;
    for (Order order : orders.remaining()) {
      if (first == null) {
        first = order;
      } else if (days(stamp, order) != days(stamp, first) || !zoneAgrees(stamp, order, first)) {
        return false;
      }
    }
    return true;
  }

  private boolean zoneAgrees(Timestamp stamp, Order a, Order b) {
    if (zone.isEmpty() || (day(stamp, a) == day(stamp, b) && day(origin, a) == day(origin, b))) {
      return true;
    }
    ZoneRules rules = zone.get().getRules();
    return offset(stamp, a) - offset(origin, a) == offset(stamp, b) - offset(origin, b)
        && rules.getTransition(local(stamp, a)) == null
        && rules.getTransition(local(stamp, b)) == null;
  }

  /** Returns the seconds that the zone adds to UTC; in a repeated hour, those of its first pass. */
  private int offset(Timestamp stamp, Order order) {
    return zone.isEmpty() || stamp.zoned()
        ? 0
        : zone.get().getRules().getOffset(local(stamp, order)).getTotalSeconds();
  }

  /**
   * A spreadsheet converts the dates that fit its own order of day and month, and leaves the rest.
   */
  private void watchForMixedCells(Timestamp stamp) {
    if (table.stored(table.column(0)) == Stored.DATE) {
      hasDateCells = true;
    } else if (doubtfulTextAt == 0 && stamp.days().size() < Order.values().length) {
      doubtfulTextAt = table.line();
    }
    if (hasDateCells && doubtfulTextAt > 0) {
      faults.add(
          Kind.MIXED_CELLS,
          doubtfulTextAt,
          "this date is text, and others in its column are date cells. The spreadsheet may have swapped the day and the month of those. Check them, or import the column as text.");
    }
  }

  private long days(Timestamp stamp, Order order) {
    return day(stamp, order) - day(origin, order);
  }

  private static long day(Timestamp stamp, Order order) {
    return stamp.days().getOrDefault(order, 0L);
  }

  private static LocalDateTime local(Timestamp stamp, Order order) {
    return LocalDate.ofEpochDay(day(stamp, order)).atStartOfDay().plusNanos(stamp.nanos());
  }

  private RuntimeException error(String cause) {
    return table.error(table.column(0), cause);
  }
}
