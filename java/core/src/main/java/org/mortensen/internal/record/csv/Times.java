package org.mortensen.internal.record.csv;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.regex.Pattern;

/**
 * How the time column of a table is read, as its first row shows.
 *
 * @param ticks gives the time of the table's current row
 * @param ticksPerUnit the ticks in the model's unit of time
 * @param relative whether the times are dates, which count from the first row
 */
record Times(DoubleSupplier ticks, double ticksPerUnit, boolean relative) {
  /** Unix times from 1973 to 2286 have these digits in seconds, or 3, 6 or 9 more. */
  private static final Pattern UNIX_TIME =
      Pattern.compile("[1-9]\\d{8,9}(?:\\d{3}){0,3}(?:[.,]\\d{1,12})?");

  private static final int UNIX_DIGITS = 10;

  /** A spreadsheet's day numbers for the years from 1954 to 2119. */
  private static final double FIRST_SERIAL_DAY = 20_000;

  private static final double LAST_SERIAL_DAY = 80_000;
  private static final double MILLIS_PER_DAY = 86_400_000;

  static List<Wanted> columns(Clock clock) {
    String remedy =
        "Name the time column as time = \"...\" in [data], or give the time between rows as step.";
    if (clock.columns().isEmpty() && clock.step().isEmpty()) {
      return List.of(new Wanted(List.of("time", "t"), remedy));
    }
    return clock.columns().stream().map(name -> new Wanted(name, remedy)).toList();
  }

  /** Looks at the current row of a table whose first wanted columns are {@link #columns}. */
  static Times of(Table table, Clock clock, Numbers numbers, Lookahead lookahead) {
    int column = table.column(0);
    String first = text(table, clock);
    if (clock.dateFormat().equals(Optional.of(Clock.SERIAL))) {
      return serial(table, column, numbers, unit(table, clock));
    }
    Optional<DateTimeFormatter> format = clock.dateFormat().map(Clock::formatter);
    if (format.isEmpty()
        && Numeral.parse(first) != null
        && (clock.unit().isEmpty() || Timestamp.parse(first).isEmpty())) {
      return ofNumbers(table, clock, numbers);
    }
    DateColumn dates = new DateColumn(table, column, rows -> text(rows, clock), format, lookahead);
    return new Times(dates::nanos, (double) unit(table, clock).toNanos(), true);
  }

  /** Numbers stand as they are, unless the unit says that dates are expected and they may be so. */
  private static Times ofNumbers(Table table, Clock clock, Numbers numbers) {
    int column = table.column(0);
    if (clock.unit().isPresent()) {
      if (UNIX_TIME.matcher(table.cell(column)).matches()) {
        return unix(table, column, unit(table, clock));
      }
      double first = numbers.read(column);
      if (first >= FIRST_SERIAL_DAY && first < LAST_SERIAL_DAY) {
        if (clock.unit().get().toDays() == 1) {
          return serial(table, column, numbers, unit(table, clock));
        }
        throw table.error(
            column,
            "is ambiguous: it may be a spreadsheet's count of days. If so, set date_format = \"serial\" in [data]; if not, remove time_unit.");
      }
    }
    return new Times(() -> number(table, column, numbers), 1, false);
  }

  private static Duration unit(Table table, Clock clock) {
    return clock
        .unit()
        .orElseThrow(
            () ->
                table.error(
                    table.column(0),
                    "is a date or a time of day, so the model's unit of time is needed. Set time_unit = \"second\", \"minute\", \"hour\" or \"day\" in [data]."));
  }

  /** A spreadsheet counts days, and resolves a millisecond. */
  private static Times serial(Table table, int column, Numbers numbers, Duration unit) {
    double origin = number(table, column, numbers);
    return new Times(
        () -> Math.rint((number(table, column, numbers) - origin) * MILLIS_PER_DAY),
        (double) unit.toMillis(),
        true);
  }

  private static String text(Table rows, Clock clock) {
    String first = rows.cell(rows.column(0));
    return clock.columns().size() < 2 ? first : first + ' ' + rows.cell(rows.column(1));
  }

  private static double number(Table table, int column, Numbers numbers) {
    if (Numeral.parse(table.cell(column)) == null) {
      throw table.error(
          column,
          "is not a number, and the times here are. Correct it, or start the line with # to skip it.");
    }
    return numbers.read(column);
  }

  /** Subtracts in decimal, since a double holds a Unix time only to a quarter of a microsecond. */
  private static Times unix(Table table, int column, Duration unit) {
    BigDecimal origin = decimal(table, column);
    int digits = origin.precision() - origin.scale();
    int toNanos = 9 - 3 * Math.max(0, (digits - UNIX_DIGITS + 2) / 3);
    return new Times(
        () -> decimal(table, column).subtract(origin).scaleByPowerOfTen(toNanos).doubleValue(),
        (double) unit.toNanos(),
        true);
  }

  private static BigDecimal decimal(Table table, int column) {
    String cell = table.cell(column);
    if (!UNIX_TIME.matcher(cell).matches()) {
      throw table.error(
          column,
          "is not a Unix time, as the first row's is. Correct it, or remove time_unit from [data] to take the numbers as they are.");
    }
    return new BigDecimal(cell.replace(',', '.'));
  }
}
