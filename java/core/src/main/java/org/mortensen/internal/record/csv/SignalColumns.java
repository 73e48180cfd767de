package org.mortensen.internal.record.csv;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.internal.record.Channels;
import org.mortensen.internal.record.csv.RowStream.Row;

/**
 * Says where the outputs and inputs are in a table, and reads them.
 *
 * <p>In a long table, a row names its signal and holds that signal's value. An output or an input
 * that has a column of its own beside those two is read from there.
 */
final class SignalColumns {
  /** The signal of a long table's row that the problem does not use. */
  static final int UNUSED = -1;

  private static final int NAMED = -1;
  private static final int NAMES_KEPT = 10_000;

  private final Table table;
  private final Numbers numbers;
  private final Channels channels;
  private final boolean isLong;
  private final int firstWanted;

  /** For each output and then each input: its column, and else its signal. */
  private final int[] columns;

  private final int[] signals;
  private final List<Wanted> names = new ArrayList<>();
  private final Map<String, Integer> known = new HashMap<>();
  private final Map<Integer, String> spellings = new HashMap<>();
  private final Set<String> others = new LinkedHashSet<>();
  private final List<String> warnings = new ArrayList<>();

  /** The table's wanted columns are those of {@link #wanted}, from {@code firstWanted} on. */
  SignalColumns(Table table, Numbers numbers, DataLayout layout, int firstWanted) {
    this.table = table;
    this.numbers = numbers;
    this.firstWanted = firstWanted;
    channels = layout.channels();
    isLong = layout.arrangement().longTable().isPresent();
    List<Wanted> all = ofChannels(channels);
    columns = new int[all.size()];
    signals = new int[all.size()];
    Arrays.fill(signals, UNUSED);
    if (!isLong) {
      Arrays.setAll(columns, j -> table.column(firstWanted + j));
      return;
    }
    List<Integer> spare = table.spareColumns();
    List<List<Integer>> found = Wanted.locate(all, spare.stream().map(table.names()::get).toList());
    Map<List<String>, Integer> numbered = new HashMap<>();
    for (int j = 0; j < columns.length; j++) {
      Wanted channel = all.get(j);
      if (found.get(j).size() > 1) {
        throw table.headerError(
            "two columns could be %s. Rename one."
                .formatted(CellText.quoted(channel.names().get(0))));
      }
      columns[j] = found.get(j).isEmpty() ? NAMED : spare.get(found.get(j).get(0));
      if (columns[j] == NAMED) {
        signals[j] = numbered.computeIfAbsent(channel.names(), name -> numbered.size());
        if (signals[j] == names.size()) {
          names.add(channel);
        }
      }
    }
    if (names.isEmpty()) {
      throw table.headerError(
          "each output and input has a column of its own, so this is no long table. Remove names_from and values_from from [data].");
    }
  }

  /** Returns the columns that a header must have for the outputs and inputs. */
  static List<Wanted> wanted(DataLayout layout) {
    return layout
        .arrangement()
        .longTable()
        .map(
            keys ->
                List.of(
                    Wanted.labels(keys.namesFrom(), "Correct names_from in [data]."),
                    new Wanted(keys.valuesFrom(), "Correct values_from in [data].")))
        .orElseGet(() -> ofChannels(layout.channels()));
  }

  boolean isLong() {
    return isLong;
  }

  /** Returns the number of signals that rows can belong to. All rows of a wide table have one. */
  int count() {
    return isLong ? names.size() : 1;
  }

  /** Returns the signal of the current row. */
  int signal() {
    if (!isLong) {
      return 0;
    }
    String name = table.cell(table.column(firstWanted));
    if (name.isEmpty() && !numbers.isMissing(table.cell(valueColumn()))) {
      throw table.error(
          table.column(firstWanted),
          "leaves the value without a signal. Name one, or start the line with # to skip it.");
    }
    Integer signal = known.get(name);
    return signal == null ? learn(name) : signal;
  }

  /** Reads the current row, which is one of the given signal. */
  Row row(double time, int signal) {
    double[] outputs = new double[channels.outputs().size()];
    double[] inputs = new double[channels.inputs().size()];
    for (int j = 0; j < columns.length; j++) {
      int column = signals[j] == signal ? valueColumn() : columns[j];
      double value = column == NAMED ? Double.NaN : numbers.read(column);
      if (j < outputs.length) {
        outputs[j] = value;
      } else {
        inputs[j - outputs.length] = value;
      }
    }
    return new Row(table.line(), time, outputs, inputs);
  }

  /** Returns the numbers of the outputs that a signal's rows are readings of. */
  int[] outputsOf(int signal) {
    return IntStream.range(0, channels.outputs().size())
        .filter(j -> !isLong || signals[j] == signal)
        .toArray();
  }

  /**
   * Moves the values of a long table's row into another of its time, unless both read one signal. A
   * column of its own repeats its value in each such row, and that counts once.
   */
  boolean merge(Row from, Row into) {
    int outputs = from.outputs().length;
    if (clashes(from.outputs(), into.outputs(), 0)
        || clashes(from.inputs(), into.inputs(), outputs)) {
      return false;
    }
    fill(from.outputs(), into.outputs());
    fill(from.inputs(), into.inputs());
    return true;
  }

  /** Checks after the last row that each signal had one. Only some of the outputs may lack them. */
  void finish() {
    boolean anyOutput =
        IntStream.range(0, channels.outputs().size())
            .anyMatch(j -> columns[j] != NAMED || spellings.containsKey(signals[j]));
    for (int j = 0; j < columns.length; j++) {
      if (columns[j] != NAMED || spellings.containsKey(signals[j])) {
        continue;
      }
      Wanted absent = names.get(signals[j]);
      String cause =
          "no row has the name %s in the column %s%s. %s"
              .formatted(
                  CellText.quoted(absent.names().get(0)),
                  CellText.quoted(table.names().get(table.column(firstWanted))),
                  others.isEmpty() ? "" : ", which has " + CellText.list(List.copyOf(others)),
                  Spelling.suggest(absent.names().get(0), others, absent.remedy()));
      if (!anyOutput || j >= channels.outputs().size()) {
        throw table.headerError(cause);
      }
      warnings.add(table.name() + ": " + cause);
    }
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  private int valueColumn() {
    return table.column(firstWanted + 1);
  }

  /** Matches a name as a header's would be matched. */
  private int learn(String name) {
    List<List<Integer>> found = Wanted.locate(names, List.of(name));
    int[] matches = IntStream.range(0, names.size()).filter(s -> !found.get(s).isEmpty()).toArray();
    if (matches.length > 1) {
      throw table.error(
          table.column(firstWanted),
          "could be %s or %s. Write it as one of them."
              .formatted(
                  CellText.quoted(names.get(matches[0]).names().get(0)),
                  CellText.quoted(names.get(matches[1]).names().get(0))));
    }
    int signal = matches.length == 0 ? UNUSED : matches[0];
    String earlier = signal == UNUSED ? null : spellings.putIfAbsent(signal, name);
    if (known.size() < NAMES_KEPT) {
      known.put(name, signal);
      if (signal == UNUSED) {
        others.add(name);
      } else if (earlier != null) {
        warnings.add(
            "%s: %s and %s count as one signal. If they are two, rename one."
                .formatted(
                    table.place(table.line()), CellText.quoted(name), CellText.quoted(earlier)));
      }
    }
    return signal;
  }

  private boolean clashes(double[] from, double[] into, int firstChannel) {
    for (int j = 0; j < from.length; j++) {
      if (!Double.isNaN(from[j])
          && !Double.isNaN(into[j])
          && (columns[firstChannel + j] == NAMED || from[j] != into[j])) {
        return true;
      }
    }
    return false;
  }

  private static void fill(double[] from, double[] into) {
    for (int j = 0; j < from.length; j++) {
      into[j] = Double.isNaN(from[j]) ? into[j] : from[j];
    }
  }

  private static List<Wanted> ofChannels(Channels channels) {
    List<Wanted> wanted = new ArrayList<>();
    String remedy = "Give the %s %s its column, as column = \"...\" in [%ss].";
    for (Channels.Output y : channels.outputs()) {
      wanted.add(new Wanted(y.column(), remedy.formatted("output", y.name(), "output")));
    }
    for (Channels.Input u : channels.inputs()) {
      wanted.add(new Wanted(u.column(), remedy.formatted("input", u.name(), "input")));
    }
    return wanted;
  }
}
