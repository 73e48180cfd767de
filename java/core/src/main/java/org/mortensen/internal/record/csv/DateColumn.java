package org.mortensen.internal.record.csv;

import java.time.format.DateTimeFormatter;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.mortensen.internal.record.csv.Timestamp.Order;

/**
 * Turns a column of dates or times of day into nanoseconds since its first row.
 *
 * <p>The order of day and month is narrowed down by the dates that only one order allows. It has to
 * be known only once the orders that remain disagree on a row's distance from the first.
 */
final class DateColumn {
  private final Table table;
  private final int column;
  private final Function<Table, Optional<Timestamp>> parser;
  private final Lookahead lookahead;
  private final Timestamp origin;
  private final Set<Order> orders = EnumSet.allOf(Order.class);
  private long previousNanos;
  private long midnights;
  private boolean steppedBack;

  /** Starts at the table's current row. {@code text} gives a row's timestamp as it is written. */
  DateColumn(
      Table table,
      int column,
      Function<Table, String> text,
      Optional<DateTimeFormatter> format,
      Lookahead lookahead) {
    this.table = table;
    this.column = column;
    this.lookahead = lookahead;
    parser =
        rows ->
            format.isPresent()
                ? Timestamp.parse(text.apply(rows), format.get())
                : Timestamp.parse(text.apply(rows));
    origin = current();
    previousNanos = origin.nanos();
    orders.retainAll(origin.days().keySet());
  }

  /** Returns the time of the current row. */
  double nanos() {
    Timestamp stamp = current();
    if (stamp.zoned() != origin.zoned() || stamp.days().isEmpty() != origin.days().isEmpty()) {
      throw table.error(
          column,
          "and the first row differ in whether they state a date or a time zone. Write all times in one form.");
    }
    long days = stamp.days().isEmpty() ? midnightsBefore(stamp) : daysBefore(stamp);
    return (double) days * Timestamp.NANOS_PER_DAY + (double) (stamp.nanos() - origin.nanos());
  }

  private Timestamp current() {
    return parser
        .apply(table)
        .orElseThrow(
            () ->
                table.error(
                    column,
                    "is not a time in any known form. Correct it, or set date_format in [data] to its form, such as \"dd/MM/yyyy HH:mm:ss\"."));
  }

  private long daysBefore(Timestamp stamp) {
    orders.retainAll(stamp.days().keySet());
    if (!ordersAgree(stamp)) {
      lookahead.survey(
          rows -> {
            parser.apply(rows).ifPresent(other -> narrow(other.days().keySet()));
            return orders.size() > 1;
          });
    }
    if (orders.isEmpty()) {
      throw table.error(
          column,
          "and the other rows do not fit one order of day and month. Write all dates in one form, and set date_format in [data].");
    }
    if (!ordersAgree(stamp)) {
      throw table.error(
          column,
          "is ambiguous: no date shows the order of day, month and year. Set date_format in [data], such as \"dd/MM/yyyy\" or \"MM/dd/yyyy HH:mm\".");
    }
    return distance(stamp, orders.iterator().next());
  }

  /** A date that fits no remaining order is left for its own row to report. */
  private void narrow(Set<Order> allowed) {
    if (allowed.stream().anyMatch(orders::contains)) {
      orders.retainAll(allowed);
    }
  }

  private boolean ordersAgree(Timestamp stamp) {
    for (Order order : orders) {
      if (distance(stamp, order) != distance(stamp, orders.iterator().next())) {
        return false;
      }
    }
    return true;
  }

  private long distance(Timestamp stamp, Order order) {
    return stamp.days().getOrDefault(order, 0L) - origin.days().getOrDefault(order, 0L);
  }

  /** Without dates, a fall of over twelve hours is midnight, provided the rows are in order. */
  private long midnightsBefore(Timestamp stamp) {
    long fall = previousNanos - stamp.nanos();
    previousNanos = stamp.nanos();
    if (fall > Timestamp.NANOS_PER_DAY / 2) {
      midnights++;
    } else if (fall > 0) {
      steppedBack = true;
    }
    if (midnights > 0 && steppedBack) {
      throw table.error(
          column,
          "is ambiguous: the rows are out of order and may pass midnight. Sort them, or give dates too, as time = [\"date\", \"time\"] in [data].");
    }
    return midnights;
  }
}
