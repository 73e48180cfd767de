package org.mortensen.internal.record.csv;

import java.time.LocalDate;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;

/** Tells a sheet's dates from its numbers. A date is a count of days whose format shows a date. */
final class DateCells {
  /** Day 0 of spreadsheets. It holds from March 1900, as they take that year for a leap year. */
  static final LocalDate DAY_ZERO = LocalDate.of(1899, 12, 30);

  /** The number of the last day of the year 9999. */
  static final int LAST_DAY = 2_958_465;

  static final long MILLIS_PER_DAY = 86_400_000;

  private static final LocalDate DAY_ZERO_1904 = LocalDate.of(1904, 1, 1);

  /** The days in the longest elapsed time that a {@link Timestamp} reads, of 99,999 hours. */
  private static final int LONGEST_DURATION = 4166;

  /** Quoted and escaped text, padding, colours and locales; but not the [h] of elapsed hours. */
  private static final Pattern LITERAL =
      Pattern.compile("\"[^\"]*+\"|[\\\\_*].|\\[(?![hms]++])[^]]*+]|general|am/pm");

  private enum Shows {
    NUMBER,
    DATE,
    TIME
  }

  private final LocalDate dayZero;
  private final Map<String, Shows> formats = new HashMap<>();

  DateCells(boolean from1904) {
    dayZero = from1904 ? DAY_ZERO_1904 : DAY_ZERO;
  }

  /** Returns a date or a time to the millisecond, or nothing if the cell shows a plain number. */
  Optional<String> text(Cell cell, double days) {
    Shows shows = shows(cell);
    if (shows == Shows.NUMBER || !(days >= 0 && days < LAST_DAY)) {
      return Optional.empty();
    }
    long millis = Math.round(days * (double) MILLIS_PER_DAY);
    if (shows == Shows.TIME && days < LONGEST_DURATION) {
      return Optional.of(clock(millis));
    }
    String date = dayZero.plusDays(millis / MILLIS_PER_DAY).toString();
    long rest = millis % MILLIS_PER_DAY;
    return Optional.of(rest == 0 ? date : date + ' ' + clock(rest));
  }

  private Shows shows(Cell cell) {
    if (cell.getDataFormatString() != null) {
      return formats.computeIfAbsent(cell.getDataFormatString(), DateCells::shows);
    }
    int id;
    try {
      id = cell.getDataFormatId() == null ? 0 : cell.getDataFormatId();
    } catch (NumberFormatException e) {
      return Shows.NUMBER;
    }
    // The built-in formats of East Asian locales have just a number.
    if (id >= 32 && id <= 35) {
      return Shows.TIME;
    }
    return (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? Shows.DATE : Shows.NUMBER;
  }

  private static Shows shows(String format) {
    String codes = LITERAL.matcher(format.toLowerCase(Locale.ROOT)).replaceAll("");
    if (codes.contains("y") || codes.contains("d")) {
      return Shows.DATE;
    }
    if (codes.contains("h") || codes.contains("s") || codes.contains("[m")) {
      return Shows.TIME;
    }
    return codes.contains("m") ? Shows.DATE : Shows.NUMBER;
  }

  private static String clock(long millis) {
    long seconds = millis / 1000;
    String whole =
        padded(seconds / 3600) + ':' + padded(seconds / 60 % 60) + ':' + padded(seconds % 60);
    return millis % 1000 == 0
        ? whole
        : whole + '.' + String.valueOf(1000 + millis % 1000).substring(1);
  }

  private static String padded(long number) {
    return (number < 10 ? "0" : "") + number;
  }
}
