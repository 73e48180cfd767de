package org.mortensen.internal.record.csv;

import java.time.Duration;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Where the times of the rows come from. With neither columns nor a step, they come from a column
 * named {@code t} or {@code time}.
 *
 * @param columns the time column, or a column of dates and one of times of day
 * @param step the time between rows, where the file has no time column
 * @param unit the model's unit of time, for dates
 * @param dateFormat a {@link DateTimeFormatter} pattern, or {@link #SERIAL}
 * @param zone the zone of dated times that state no offset from UTC
 */
public record Clock(
    List<String> columns,
    OptionalDouble step,
    Optional<Duration> unit,
    Optional<String> dateFormat,
    Optional<ZoneId> zone) {

  /** The date format of a spreadsheet's day numbers. */
  public static final String SERIAL = "serial";

  /** Returns the date format, if it is a pattern. */
  Optional<DateTimeFormatter> formatter() {
    return dateFormat.filter(format -> !format.equals(SERIAL)).map(format -> formatter(format));
  }

  /** Compiles a date format, and throws {@link IllegalArgumentException} if it is malformed. */
  public static DateTimeFormatter formatter(String pattern) {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .parseLenient()
        .appendPattern(pattern)
        .toFormatter(Locale.ENGLISH);
  }
}
