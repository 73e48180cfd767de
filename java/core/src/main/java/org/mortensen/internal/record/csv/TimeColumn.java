package org.mortensen.internal.record.csv;

import java.math.BigDecimal;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mortensen.internal.record.csv.Lines.Stored;

/** Finds the form of the times in a table whose first wanted columns are {@link #columns}. */
final class TimeColumn {
  /** Unix times from 1973 to 2286 have these digits in seconds, or 3, 6 or 9 more. */
  static final Pattern UNIX_TIME =
      Pattern.compile("[1-9]\\d{8,9}(?:\\d{3}){0,3}(?:[.,]\\d{1,12})?");

  private static final int UNIX_DIGITS = 10;

  /** A spreadsheet's day numbers for the years from 1954 to 2119. */
  private static final double FIRST_SERIAL_DAY = 20_000;

  private static final double LAST_SERIAL_DAY = 80_000;
  private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
  private static final Pattern MIDNIGHT = Pattern.compile("[ T]0?0:00(?::00(?:\\.0+)?)?$");

  private final Table table;
  private final Clock clock;
  private final Numbers numbers;
  private final DateOrder orders;
  private final ClockFaults faults;
  private final Optional<DateTimeFormatter> format;

  TimeColumn(Table table, Clock clock, Numbers numbers, Lookahead lookahead, ClockFaults faults) {
    this.table = table;
    this.clock = clock;
    this.numbers = numbers;
    this.faults = faults;
    orders = new DateOrder(lookahead);
    format = clock.formatter();
  }

  static List<Wanted> columns(Clock clock) {
    String remedy =
        "Name the time column as time = \"...\" in [data], or give the time between rows as step.";
    if (clock.columns().isEmpty() && clock.step().isEmpty()) {
      return List.of(new Wanted(List.of("time", "t"), remedy, false));
    }
    return clock.columns().stream().map(name -> new Wanted(name, remedy)).toList();
  }

  /** Starts a run at the current row. */
  Times start() {
    String first = text(table);
    if (table.stored(table.column(0)) == Stored.DATE) {
      return dates(this::timestamp);
    }
    if (clock.dateFormat().equals(Optional.of(Clock.SERIAL))) {
      return dates(this::serial);
    }
    if (format.isEmpty()
        && Numeral.parse(first) != null
        && (clock.unit().isEmpty() || Timestamp.parse(first).isEmpty())) {
      return ofNumbers();
    }
    return dates(this::timestamp);
  }

  /** Returns a row's time as it is written; of two columns, the date and then the time of day. */
  String text(Table rows) {
    String first = rows.cell(rows.column(0));
    if (clock.columns().size() < 2) {
      return first;
    }
    // A date cell holds a date and a time, whichever of them its format shows.
    String second = rows.cell(rows.column(1));
    Matcher date = ISO_DATE.matcher(second);
    if (rows.stored(rows.column(1)) == Stored.DATE && date.lookingAt()) {
      second = date.end() == second.length() ? "00:00" : second.substring(date.end() + 1);
    }
    if (rows.stored(rows.column(0)) == Stored.DATE) {
      return date.reset(first).lookingAt() ? date.group() + ' ' + second : first + ' ' + second;
    }
    return (format.isEmpty() ? MIDNIGHT.matcher(first).replaceFirst("") : first) + ' ' + second;
  }

  /** Numbers stand as they are, unless the unit says that dates are expected and they may be so. */
  private Times ofNumbers() {
    if (clock.unit().isPresent()) {
      if (UNIX_TIME.matcher(table.cell(table.column(0))).matches()) {
        return unix();
      }
      double first = number();
      if (first >= FIRST_SERIAL_DAY && first < LAST_SERIAL_DAY) {
        if (clock.unit().get().toDays() == 1) {
          return dates(this::serial);
        }
        throw error(
            "is ambiguous: it may be a spreadsheet's count of days. If so, set date_format = \"serial\" in [data]; if not, remove time_unit.");
      }
    }
    return Times.numbers(signal -> number());
  }

  private Times dates(Function<Table, Optional<Timestamp>> parser) {
    DateColumn dates = new DateColumn(table, parser, orders, clock.zone(), faults);
    return new Times(dates::nanos, nanosPerUnit(), true, Optional.of(dates));
  }

  private Optional<Timestamp> timestamp(Table rows) {
    String text = text(rows);
    if (format.isEmpty() || rows.stored(rows.column(0)) == Stored.DATE) {
      return Timestamp.parse(text);
    }
    return Timestamp.parse(text, format.get());
  }

  /** Reads a spreadsheet's count of days, which resolves a millisecond. */
  private Optional<Timestamp> serial(Table rows) {
    if (rows.stored(rows.column(0)) == Stored.DATE) {
      return timestamp(rows);
    }
    double days = number();
    if (Math.abs(days) > DateCells.LAST_DAY) {
      throw error(
          "is too large for a spreadsheet's count of days. Correct it, or date_format in [data].");
    }
    long millis = Math.round(days * (double) DateCells.MILLIS_PER_DAY);
    return Optional.of(
        Timestamp.of(
            DateCells.DAY_ZERO.toEpochDay() + Math.floorDiv(millis, DateCells.MILLIS_PER_DAY),
            Math.floorMod(millis, DateCells.MILLIS_PER_DAY) * 1_000_000));
  }

  private double nanosPerUnit() {
    if (clock.unit().isEmpty()) {
      throw error(
          "is a date or a time of day, so the model's unit of time is needed. Set time_unit = \"second\", \"minute\", \"hour\" or \"day\" in [data].");
    }
    return (double) clock.unit().get().toNanos();
  }

  private double number() {
    if (Numeral.parse(table.cell(table.column(0))) == null) {
      throw error(
          "is not a number, and the times here are. Correct it, or start the line with # to skip it.");
    }
    double number = numbers.read(table.column(0));
    if (Double.isNaN(number)) {
      throw error("is a time, but missing in [data] lists it. Change either.");
    }
    return number;
  }

  /** Subtracts in decimal, since a double holds a Unix time only to a quarter of a microsecond. */
  private Times unix() {
    BigDecimal origin = decimal();
    int digits = origin.precision() - origin.scale();
    int toNanos = 9 - 3 * Math.max(0, (digits - UNIX_DIGITS + 2) / 3);
    return new Times(
        signal -> decimal().subtract(origin).scaleByPowerOfTen(toNanos).doubleValue(),
        nanosPerUnit(),
        true,
        Optional.empty());
  }

  private BigDecimal decimal() {
    String cell = table.cell(table.column(0));
    if (!UNIX_TIME.matcher(cell).matches()) {
      throw error(
          "is not a Unix time, as the first row's is. Correct it, or remove time_unit from [data] to take the numbers as they are.");
    }
    return new BigDecimal(cell.replace(',', '.'));
  }

  private RuntimeException error(String cause) {
    return table.error(table.column(0), cause);
  }
}
