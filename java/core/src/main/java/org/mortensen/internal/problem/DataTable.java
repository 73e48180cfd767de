package org.mortensen.internal.problem;

import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.internal.record.Channels;
import org.mortensen.internal.record.Horizon;
import org.mortensen.internal.record.csv.Arrangement;
import org.mortensen.internal.record.csv.Clock;
import org.mortensen.internal.record.csv.DataLayout;
import org.mortensen.internal.record.csv.Dialect;

/** Reads the tables {@code [data]} and {@code [time]}. */
final class DataTable {
  private static final int MAX_POINTS = 10_000_000;

  private DataTable() {}

  static Optional<String> file(Table data) {
    Optional<String> file = data.text("file");
    if (file.filter(String::isBlank).isPresent()) {
      throw data.error("file", "this is empty. Name the data file, or remove the key");
    }
    return file;
  }

  static DataLayout layout(Table data, Table time, Channels channels) {
    data.allowOnly(
        "file",
        "time",
        "step",
        "time_unit",
        "date_format",
        "time_zone",
        "run",
        "names_from",
        "values_from",
        "sheet",
        "sampling",
        "interpolation",
        "encoding",
        "delimiter",
        "decimal",
        "header",
        "columns",
        "missing",
        "blank_rows");
    time.allowOnly("start", "end", "points", "forecast");
    return new DataLayout(
        channels, clock(data), horizon(data, time), dialect(data), arrangement(data, channels));
  }

  private static Arrangement arrangement(Table data, Channels channels) {
    List<String> taken = new ArrayList<>(data.texts("time"));
    for (String key : List.of("names_from", "values_from", "run")) {
      Optional<String> column = name(data, key);
      if (column.filter(taken::contains).isPresent()) {
        throw data.error(key, "another key of [data] names this column too. Give each its own");
      }
      column.ifPresent(taken::add);
    }
    Optional<String> names = name(data, "names_from");
    Optional<String> values = name(data, "values_from");
    if (names.isPresent() != values.isPresent()) {
      throw data.error(
          names.isPresent() ? "names_from" : "values_from",
          "a long table needs both names_from, the column that names each row's signal, and values_from, the column of its value");
    }
    Optional<String> run = name(data, "run");
    if (channels.outputs().stream().anyMatch(y -> run.equals(Optional.of(y.column())))) {
      throw data.error(
          "run", "this is the column of an output. Name the one that tells the runs apart");
    }
    return new Arrangement(run, names.map(n -> new Arrangement.LongTable(n, values.orElseThrow())));
  }

  private static Optional<String> name(Table data, String key) {
    Optional<String> name = data.text(key).map(String::strip);
    if (name.filter(String::isEmpty).isPresent()) {
      throw data.error(key, "this is empty. Give a name, or remove the key");
    }
    return name;
  }

  private static ZoneId zone(Table data, String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      Set<String> known = new TreeSet<>(ZoneId.getAvailableZoneIds());
      String typed = name.replace(' ', '_').toLowerCase(Locale.ROOT);
      String hint =
          Spelling.suggest(name, known, "Use an IANA name such as \"Europe/Berlin\", or \"UTC\"");
      for (String id : known) {
        if (id.equalsIgnoreCase(typed)) {
          return ZoneId.of(id);
        }
        if (id.toLowerCase(Locale.ROOT).endsWith("/" + typed)) {
          hint = "Did you mean '" + id + "'?";
        }
      }
      throw data.error("time_zone", "'" + name + "' is not a known time zone. " + hint);
    }
  }

  private static Clock clock(Table data) {
    List<String> columns = data.texts("time");
    OptionalDouble step = data.positive("step");
    if (step.isPresent() && !columns.isEmpty()) {
      throw data.error(
          "step", "the times come from either a column or a step. Remove time or step");
    }
    if (columns.size() > 2) {
      throw data.error("time", "name one column, or two: the date and the time of day");
    }
    Optional<Duration> unit =
        data.choice("time_unit", "second", "minute", "hour", "day")
            .map(word -> ChronoUnit.valueOf(word.toUpperCase(Locale.ROOT) + "S").getDuration());
    Optional<String> format = data.text("date_format");
    if (format.filter(pattern -> pattern.contains("%")).isPresent()) {
      throw badFormat(data, "the % codes of strftime are not read");
    }
    try {
      format.filter(pattern -> !pattern.equals(Clock.SERIAL)).ifPresent(Clock::formatter);
    } catch (IllegalArgumentException e) {
      throw badFormat(data, String.valueOf(e.getMessage()));
    }
    return new Clock(
        columns, step, unit, format, name(data, "time_zone").map(name -> zone(data, name)));
  }

  private static RuntimeException badFormat(Table data, String cause) {
    return data.error("date_format", cause + ". Write it like \"dd/MM/yyyy HH:mm:ss\"");
  }

  private static Horizon horizon(Table data, Table time) {
    OptionalDouble start = time.number("start");
    OptionalDouble end = time.number("end");
    if (start.isPresent() && end.isPresent() && end.getAsDouble() <= start.getAsDouble()) {
      throw time.error("end", "this must be after start");
    }
    return new Horizon(
        data.choice("sampling", "discrete", "continuous").equals(Optional.of("continuous")),
        start,
        end,
        time.integer("points", 2, MAX_POINTS).orElse(Horizon.DEFAULT_POINTS),
        !data.choice("interpolation", "cubic", "linear").equals(Optional.of("linear")),
        time.positive("forecast"));
  }

  private static Dialect dialect(Table data) {
    Optional<Character> delimiter = data.text("delimiter").map(text -> delimiter(data, text));
    return new Dialect(
        data.text("encoding").map(name -> charset(data, name)),
        delimiter,
        data.text("decimal").map(text -> decimal(data, text)),
        data.integer("header", 1, Integer.MAX_VALUE),
        data.texts("columns").stream().map(String::strip).toList(),
        data.texts("missing").stream().map(String::strip).toList(),
        data.choice("blank_rows", "skip", "missing").map("missing"::equals),
        name(data, "sheet"));
  }

  private static char delimiter(Table data, String text) {
    String mark =
        switch (text.toLowerCase(Locale.ROOT)) {
          case "tab", "\\t" -> "\t";
          case "space" -> " ";
          default -> text;
        };
    if (!mark.matches("[\\t \\p{Punct}&&[^\".+-]]")) {
      throw data.error(
          "delimiter", "write one mark, such as \",\" or \";\", or \"tab\" or \"space\"");
    }
    return mark.charAt(0);
  }

  private static char decimal(Table data, String text) {
    if (!text.equals(".") && !text.equals(",")) {
      throw data.error("decimal", "this must be \".\" or \",\"");
    }
    return text.charAt(0);
  }

  private static Charset charset(Table data, String name) {
    try {
      return Charset.forName(name.strip());
    } catch (IllegalArgumentException e) {
      throw data.error(
          "encoding",
          "'" + name + "' is unknown. Use a name such as \"UTF-8\" or \"windows-1252\"");
    }
  }
}
