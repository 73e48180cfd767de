package org.mortensen.cli;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mortensen.internal.estimation.results.TomlText;
import org.mortensen.internal.problem.DataOverrides;
import org.mortensen.internal.record.csv.Arrangement;
import org.mortensen.internal.record.csv.Clock;
import org.mortensen.internal.record.csv.Labels;
import org.mortensen.internal.record.csv.PackedTime;
import org.mortensen.internal.record.csv.Preview;
import org.mortensen.internal.record.csv.Preview.Column;
import org.mortensen.internal.record.csv.Preview.Content;
import org.mortensen.run.BadInputException;

/** Guesses a data file's keys of {@code [data]}, and its signals. Keys that are given stand. */
final class DataGuess {
  /** A problem may have no more states than this. */
  private static final int MOST_SIGNALS = 5000;

  private final String file;
  private final Preview preview;
  private final Map<String, String> keys = new LinkedHashMap<>();
  private final List<Column> unused;
  private final List<Column> clock;
  private final Map<String, double[]> signals = new LinkedHashMap<>();

  DataGuess(String file, Preview preview, DataOverrides given) {
    this.file = file;
    this.preview = preview;
    unused = new ArrayList<>(preview.columns());
    keys.put("file", TomlText.string(file));
    preview.sheet().ifPresent(sheet -> keys.put("sheet", TomlText.string(sheet)));
    if (preview.namesMadeUp()) {
      keys.put(
          "columns",
          toml(unused.stream().map(Column::name).toList()) + "  # The file has no header.");
    }
    clock = findClock(given.layout().clock());
    findSignals(given.layout().arrangement());
    if (signals.isEmpty()) {
      throw new BadInputException(
          file + ": no column besides the time holds numbers. Name a file with measurements.");
    }
    given.values().forEach((key, value) -> keys.put(key, toml(value)));
    keys.put("file", TomlText.string(file));
  }

  /** Returns the lines of {@code [data]}. */
  String keys() {
    return keys.entrySet().stream()
        .map(key -> key.getKey() + " = " + key.getValue())
        .collect(Collectors.joining("\n"));
  }

  /** Returns the first numbers of each signal, by its name in the file. */
  Map<String, double[]> signals() {
    return signals;
  }

  private List<Column> findClock(Clock given) {
    if (given.step().isPresent()) {
      unused.removeIf(ClockGuess::isSpareClock);
      return List.of();
    }
    List<Column> columns =
        given.columns().isEmpty()
            ? ClockGuess.columns(unused)
            : given.columns().stream().map(this::named).toList();
    if (columns.isEmpty()) {
      keys.put(
          "step", "1  # No time column was found: give the time between rows, or time = \"...\".");
      return columns;
    }
    unused.removeAll(columns);
    unused.removeIf(ClockGuess::isSpareClock);
    Column first = columns.get(0);
    List<String> names = columns.stream().map(Column::name).toList();
    keys.put("time", toml(names.size() == 1 ? first.name() : names));
    OptionalInt packing = ClockGuess.packing(first);
    packing.ifPresent(perSecond -> keys.put("date_format", toml(PackedTime.format(perSecond))));
    if (first.content() != Content.NUMBERS
        || first.holdsCompactDates()
        || first.mayHoldUnixTimes()
        || packing.isPresent()
        || given.dateFormat().isPresent()) {
      keys.put("time_unit", "\"second\"  # of the rates; or \"minute\", \"hour\", \"day\"");
    }
    return columns;
  }

  private void findSignals(Arrangement given) {
    Optional<Column> run = given.run().map(this::named);
    Optional<Column> names = given.longTable().map(keys -> named(keys.namesFrom()));
    Optional<Column> values = given.longTable().map(keys -> named(keys.valuesFrom()));
    List<Column> labels = new ArrayList<>(run.stream().toList());
    names.ifPresent(labels::add);
    for (Column label : labelsThatPartTimes(labels)) {
      List<Column> numbers =
          unused.stream().filter(c -> c.content() == Content.NUMBERS && !isLabel(c)).toList();
      Optional<Column> value =
          numbers.stream()
              .filter(
                  c ->
                      Labels.holdsValues(c.name())
                          || (numbers.size() == 1 && Labels.namesSignals(label.name())))
              .findFirst();
      if (names.isEmpty() && value.isPresent() && !Labels.namesRuns(label.name())) {
        names = Optional.of(label);
        values = value;
      } else if (run.isEmpty()) {
        run = Optional.of(label);
      }
    }
    run.ifPresent(
        column -> keys.put("run", toml(column.name()) + "  # each has its own start and clock"));
    run.ifPresent(unused::remove);
    List<Column> measured = unused.stream().filter(c -> c.content() == Content.NUMBERS).toList();
    if (names.isPresent()) {
      measured = List.of(values.orElseThrow());
      keys.put("names_from", toml(names.get().name()));
      keys.put("values_from", toml(measured.get(0).name()));
      addLongSignals(names.get(), measured.get(0));
    } else {
      measured.forEach(column -> signals.put(column.name(), column.numbers()));
    }
    List<String> words = measured.stream().flatMap(c -> c.words().stream()).distinct().toList();
    if (!words.isEmpty()) {
      keys.put("missing", toml(words) + "  # found among the numbers");
    }
  }

  /** Returns up to two further columns of labels, each of which explains most repeated times. */
  private List<Column> labelsThatPartTimes(List<Column> known) {
    List<Column> labels = new ArrayList<>(known);
    List<Column> candidates =
        unused.stream()
            .filter(c -> isLabel(c) && !known.contains(c))
            .sorted(
                Comparator.comparing(
                    c -> !Labels.namesRuns(c.name()) && !Labels.namesSignals(c.name())))
            .toList();
    for (Column candidate : candidates) {
      int repeats = repeats(labels);
      labels.add(candidate);
      int distinct = new HashSet<>(candidate.cells()).size();
      // Without a clock, and where runs have dates, no time repeats: only names can tell.
      boolean signalsByName =
          Labels.namesSignals(candidate.name())
              && unused.stream().anyMatch(c -> Labels.holdsValues(c.name()));
      boolean explains =
          !clock.isEmpty()
              && 4 * repeats >= candidate.cells().size()
              && 4 * repeats(labels) <= 3 * repeats;
      boolean runsByName = Labels.namesRuns(candidate.name()) && restartsWith(candidate);
      if (labels.size() > 2
          || distinct < 2
          || 2 * distinct > candidate.cells().size()
          || !(explains || signalsByName || runsByName)) {
        labels.remove(candidate);
      }
    }
    return labels.subList(known.size(), labels.size());
  }

  /** Says whether numeric times fall just where a label changes. */
  private boolean restartsWith(Column label) {
    List<String> cells = label.cells();
    return clock.size() == 1
        && IntStream.range(1, cells.size())
            .anyMatch(
                k ->
                    !cells.get(k).equals(cells.get(k - 1))
                        && clock.get(0).values()[k] < clock.get(0).values()[k - 1]);
  }

  /** Counts the rows whose time and labels are those of an earlier row. */
  private int repeats(List<Column> labels) {
    List<Column> columns = new ArrayList<>(clock);
    columns.addAll(labels);
    int rows = preview.columns().get(0).cells().size();
    Set<List<String>> seen = new HashSet<>();
    IntStream.range(0, rows)
        .forEach(k -> seen.add(columns.stream().map(c -> c.cells().get(k)).toList()));
    return rows - seen.size();
  }

  private static boolean isLabel(Column column) {
    return column.content() == Content.TEXT
        || Labels.namesRuns(column.name())
        || Labels.namesSignals(column.name());
  }

  /** Leaves out the signals that have words for values, such as a status. */
  private void addLongSignals(Column names, Column values) {
    Map<String, List<Integer>> rows = new LinkedHashMap<>();
    for (int k = 0; k < names.cells().size(); k++) {
      if (!names.cells().get(k).isEmpty() && Double.isFinite(values.values()[k])) {
        rows.computeIfAbsent(names.cells().get(k), name -> new ArrayList<>()).add(k);
      }
    }
    rows.entrySet().stream()
        .limit(MOST_SIGNALS)
        .forEach(
            row ->
                signals.put(
                    row.getKey(),
                    row.getValue().stream().mapToDouble(k -> values.values()[k]).toArray()));
  }

  private Column named(String name) {
    return preview
        .column(name)
        .orElseThrow(
            () ->
                new BadInputException(
                    "%s: there is no column \"%s\", which --set names. Correct it."
                        .formatted(file, name)));
  }

  private static String toml(Object value) {
    if (value instanceof List<?> list) {
      return list.stream().map(DataGuess::toml).collect(Collectors.joining(", ", "[", "]"));
    }
    return value instanceof Double number
        ? TomlText.number(number)
        : TomlText.string(value.toString());
  }
}
