package org.mortensen.internal.record.csv;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date, a time of day or both, as written.
 *
 * @param days the days since 1970 under each order that gives a valid date; empty without a date
 * @param nanos the nanoseconds since midnight, less the offset from UTC
 * @param zoned whether it states its offset from UTC
 */
record Timestamp(Map<Order, Long> days, long nanos, boolean zoned) {
  static final long NANOS_PER_SECOND = 1_000_000_000;
  static final long NANOS_PER_DAY = 86_400 * NANOS_PER_SECOND;

  /** The order of the numbers in a date. */
  enum Order {
    DAY_FIRST,
    MONTH_FIRST,
    YEAR_FIRST
  }

  private static final int MAX_LENGTH = 80;
  private static final int MAX_HOURS = 99_999;
  private static final int FIRST_TWO_DIGIT_YEAR = 1969;
  private static final Pattern WEEKDAY =
      Pattern.compile("(?i)(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? ");
  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{1,4}|[A-Za-z]{3,9})([-/. ]) ?(\\d{1,2}|[A-Za-z]{3,9})(?:st|nd|rd|th)?(?:[-/. ]|[,.] )(\\d{4}|\\d{1,2})(?![\\d:])");
  private static final Pattern COMPACT_DATE =
      Pattern.compile("((?:19|20)\\d\\d)(?:(\\d\\d)(\\d\\d)|-(\\d\\d)$)");
  private static final Pattern TIME =
      Pattern.compile(
          "(?i)(?:[T_]|,? +)?(?:(\\d{1,5}):(\\d\\d)(?::(\\d\\d))?|(\\d\\d)(\\d\\d)(\\d\\d))(?:[.,](\\d+))?"
              + " ?([AP]M)? ?(Z|UTC|GMT)?([-+]\\d\\d(?::?\\d\\d)?)?");

  /** Returns a local time on a day since 1970. */
  static Timestamp of(long day, long nanos) {
    return new Timestamp(inEveryOrder(day), nanos, false);
  }

  /** Reads the usual forms. */
  static Optional<Timestamp> parse(String cell) {
    if (cell.length() > MAX_LENGTH) {
      return Optional.empty();
    }
    String text = cell.replace('\u202f', ' ').replace('\u00a0', ' ');
    Matcher weekday = WEEKDAY.matcher(text);
    text = weekday.lookingAt() ? text.substring(weekday.end()) : text;
    Map<Order, Long> days = new EnumMap<>(Order.class);
    int end = readDate(text, days);
    if (end > 0 ? days.isEmpty() : !text.contains(":")) {
      return Optional.empty();
    }
    if (end == text.length()) {
      return Optional.of(new Timestamp(days, 0, false));
    }
    Matcher time = TIME.matcher(text).region(end, text.length());
    try {
      return time.matches() ? Optional.of(withTime(days, time)) : Optional.empty();
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  /** Reads the one form that the user has stated. */
  static Optional<Timestamp> parse(String cell, DateTimeFormatter format) {
    try {
      TemporalAccessor fields = format.parse(cell);
      LocalDate date = fields.query(TemporalQueries.localDate());
      LocalTime time = fields.query(TemporalQueries.localTime());
      ZoneId zone = fields.query(TemporalQueries.zone());
      if (time == null && (date == null || cell.contains(":"))) {
        return Optional.empty();
      }
      LocalTime clock = time == null ? LocalTime.MIDNIGHT : time;
      long offset =
          zone == null || date == null
              ? 0
              : zone.getRules().getOffset(date.atTime(clock)).getTotalSeconds();
      return Optional.of(
          new Timestamp(
              date == null ? Map.of() : inEveryOrder(date.toEpochDay()),
              clock.toNanoOfDay() - offset * NANOS_PER_SECOND,
              zone != null));
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  private static Map<Order, Long> inEveryOrder(long day) {
    return Map.of(Order.DAY_FIRST, day, Order.MONTH_FIRST, day, Order.YEAR_FIRST, day);
  }

  /** Reads a date from the start of the text, and returns where it ends. */
  private static int readDate(String text, Map<Order, Long> days) {
    Matcher date = DATE.matcher(text);
    if (!date.lookingAt()) {
      Matcher compact = COMPACT_DATE.matcher(text);
      if (!compact.lookingAt()) {
        return 0;
      }
      boolean wholeMonth = compact.group(4) != null;
      day(compact.group(1), compact.group(wholeMonth ? 4 : 2), wholeMonth ? "1" : compact.group(3))
          .ifPresent(day -> days.putAll(inEveryOrder(day)));
      return compact.end();
    }
    String a = date.group(1);
    String b = date.group(3);
    String c = date.group(4);
    if (isWord(a)) {
      day(c, a, b).ifPresent(day -> days.putAll(inEveryOrder(day)));
    } else if (a.length() == 4) {
      day(a, b, c).ifPresent(day -> days.putAll(inEveryOrder(day)));
    } else if (isWord(b) || date.group(2).equals(".")) {
      day(c, b, a).ifPresent(day -> days.putAll(inEveryOrder(day)));
    } else {
      day(c, b, a).ifPresent(day -> days.put(Order.DAY_FIRST, day));
      day(c, a, b).ifPresent(day -> days.put(Order.MONTH_FIRST, day));
      day(a, b, c).ifPresent(day -> days.put(Order.YEAR_FIRST, day));
    }
    return date.end();
  }

  private static Optional<Long> day(String year, String month, String day) {
    if (isWord(year) || isWord(day) || year.length() % 2 == 1 || day.length() > 2) {
      return Optional.empty();
    }
    int y = Integer.parseInt(year);
    y =
        year.length() == 4
            ? y
            : FIRST_TWO_DIGIT_YEAR + Math.floorMod(y - FIRST_TWO_DIGIT_YEAR, 100);
    int m = isWord(month) ? monthNamed(month) : Integer.parseInt(month);
    int d = Integer.parseInt(day);
    boolean valid = m >= 1 && m <= 12 && d >= 1 && d <= LocalDate.of(y, m, 1).lengthOfMonth();
    return valid ? Optional.of(LocalDate.of(y, m, d).toEpochDay()) : Optional.empty();
  }

  private static int monthNamed(String name) {
    for (Month month : Month.values()) {
      if (month.name().startsWith(name.toUpperCase(Locale.ROOT))) {
        return month.getValue();
      }
    }
    return 0;
  }

  private static boolean isWord(String field) {
    return Character.isLetter(field.charAt(0));
  }

  private static Timestamp withTime(Map<Order, Long> days, Matcher time) {
    int first = time.group(1) == null ? 4 : 1;
    int hour = number(time.group(first));
    int minute = number(time.group(first + 1));
    int second = number(time.group(first + 2));
    String fraction = time.group(7);
    if (fraction != null && time.group(first + 2) == null) {
      // A stopwatch writes minutes and seconds, as in 12:30.5.
      second = minute;
      minute = hour;
      hour = 0;
    }
    String half = time.group(8);
    if (minute > 59
        || second > 60
        || hour > (half != null ? 12 : days.isEmpty() ? MAX_HOURS : 24)) {
      throw new DateTimeException("no such time of day");
    }
    hour = half == null ? hour : hour % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0);
    String offset = time.group(10);
    long seconds = (hour * 60L + minute) * 60 + second;
    seconds -= offset == null ? 0 : ZoneOffset.of(offset).getTotalSeconds();
    int nanos = fraction == null ? 0 : number((fraction + "00000000").substring(0, 9));
    return new Timestamp(
        days, seconds * NANOS_PER_SECOND + nanos, offset != null || time.group(9) != null);
  }

  private static int number(@Nullable String digits) {
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
