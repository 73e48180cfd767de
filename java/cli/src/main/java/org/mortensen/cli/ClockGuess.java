package org.mortensen.cli;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.mortensen.internal.record.csv.Labels;
import org.mortensen.internal.record.csv.PackedTime;
import org.mortensen.internal.record.csv.Preview.Column;
import org.mortensen.internal.record.csv.Preview.Content;

/** Guesses which columns of a data file hold the time. */
final class ClockGuess {
  private static final Pattern TIME_NAME =
      Pattern.compile(
          "(?i)(t|time|zeit|temps|date|datetime|time_?stamp|ts|stamp|epoch|unix|unix_?time|elapsed|uptime|clock|ms|millis|micros|nanos|secs?|(milli|micro|nano)?seconds?|minutes?|hours?|days?|years?)(_?[mun]?s)?([^a-z0-9].*)?");
  private static final Pattern TIME_SUFFIX =
      Pattern.compile("(?i).*[^a-z](time|timestamp|ms|millis)\\)?");

  private static final Pattern PLAIN_NAME = Pattern.compile("t|(?i:time)(\\s*[(\\[].*)?");
  private static final Pattern TEMPERATURE = Pattern.compile("T(s|[^A-Za-z].*)?");

  private ClockGuess() {}

  /** Returns a date and a time of day, dates, a telling name, or a rising first column. */
  static List<Column> columns(List<Column> all) {
    Optional<Column> stamps = busiest(all, Content.DATES_WITH_TIMES);
    if (stamps.isPresent()) {
      return List.of(stamps.get());
    }
    Optional<Column> dates =
        busiest(all, Content.DATES)
            .or(() -> all.stream().filter(Column::holdsCompactDates).findFirst());
    Optional<Column> clock = busiest(all, Content.TIMES_OF_DAY);
    if (clock.isPresent()) {
      return dates.map(days -> List.of(days, clock.get())).orElse(List.of(clock.get()));
    }
    Optional<Column> named =
        all.stream()
            .filter(ClockGuess::isNumericClock)
            .min(
                Comparator.comparing((Column column) -> !isSpareClock(column))
                    .thenComparingInt(ClockGuess::doubt)
                    .thenComparing(column -> !TIME_NAME.matcher(column.name()).matches())
                    .thenComparing(column -> !PLAIN_NAME.matcher(column.name()).matches())
                    .thenComparing(column -> -distinct(column)));
    // The date of an experiment, the same in all its rows, is no clock.
    if (dates.isPresent()
        && named.filter(c -> isSpareClock(c) && distinct(c) > distinct(dates.get())).isEmpty()) {
      return List.of(dates.get());
    }
    List<Column> numbers =
        all.stream()
            .filter(c -> c.content() == Content.NUMBERS && !Labels.namesRuns(c.name()))
            .toList();
    Optional<Column> rising =
        numbers.stream()
            .filter(c -> numbers.size() > 1 && rises(c.numbers()))
            .filter(c -> c.equals(numbers.get(0)) || c.mayHoldUnixTimes())
            .max(Comparator.comparing(Column::mayHoldUnixTimes));
    Optional<Column> telling = named.filter(ClockGuess::isSpareClock);
    return telling
        .filter(c -> packing(c).isEmpty())
        .or(() -> rising.filter(c -> telling.isEmpty() || c.mayHoldUnixTimes()))
        .or(() -> named)
        .stream()
        .toList();
  }

  /** Says whether a column beside the time is a further clock. A T there is a temperature. */
  static boolean isSpareClock(Column column) {
    return isNumericClock(column) && !TEMPERATURE.matcher(column.name()).matches();
  }

  /** Says whether numbers have a clock's name, and run mostly one way unless that name is plain. */
  private static boolean isNumericClock(Column column) {
    double[] values = column.numbers();
    if (column.content() != Content.NUMBERS || 2 * values.length <= column.cells().size()) {
      return false;
    }
    long falls = IntStream.range(1, values.length).filter(k -> values[k] < values[k - 1]).count();
    boolean ordered =
        distinct(column) > 1 && (4 * falls < values.length || falls == values.length - 1);
    return PLAIN_NAME.matcher(column.name()).matches()
        || (ordered
            && (TIME_NAME.matcher(column.name()).matches()
                || TIME_SUFFIX.matcher(column.name()).matches()));
  }

  /** Returns the ticks in a second, if the numbers leap as hours, minutes and seconds would. */
  static OptionalInt packing(Column column) {
    double[] values = column.numbers();
    return IntStream.of(1, 1000)
        .filter(perSecond -> mayBePacked(values, perSecond))
        .filter(
            perSecond -> {
              double[] unpacked =
                  Arrays.stream(values).map(v -> PackedTime.unpack(v, perSecond)).toArray();
              return 2 * longestStep(unpacked) < longestStep(values);
            })
        .findFirst();
  }

  /** Ranks a clock: a plain count, one whose digits would do for a time of day, one that is one. */
  private static int doubt(Column column) {
    if (packing(column).isPresent()) {
      return 2;
    }
    return mayBePacked(column.numbers(), 1) || mayBePacked(column.numbers(), 1000) ? 1 : 0;
  }

  private static boolean mayBePacked(double[] values, int perSecond) {
    return Arrays.stream(values)
        .allMatch(
            v ->
                v >= 10_000.0 * perSecond
                    && v == Math.rint(v)
                    && !Double.isNaN(PackedTime.unpack(v, perSecond)));
  }

  private static double longestStep(double[] values) {
    return IntStream.range(1, values.length)
        .mapToDouble(k -> Math.abs(values[k] - values[k - 1]))
        .max()
        .orElse(0);
  }

  private static boolean rises(double[] values) {
    return IntStream.range(1, values.length).allMatch(k -> values[k] > values[k - 1]);
  }

  private static long distinct(Column column) {
    return column.cells().stream().distinct().count();
  }

  /** Returns the column of a kind that changes most, as others may date the file or the run. */
  private static Optional<Column> busiest(List<Column> all, Content content) {
    return all.stream()
        .filter(c -> c.content() == content)
        .max(Comparator.comparingLong(ClockGuess::distinct));
  }
}
