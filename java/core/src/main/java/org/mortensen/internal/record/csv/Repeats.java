package org.mortensen.internal.record.csv;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.Channels;
import org.mortensen.internal.record.csv.ClockFaults.Kind;

/**
 * Judges adjacent rows that read one output at one time. True repeats agree within their noise and
 * are no fault. Rounded stamps, and runs or signals that were not declared, are.
 */
final class Repeats {
  /** A stream is judged after each so many repeats, since it may never end. */
  private static final int BATCH = 20;

  private static final int MOST_LABELS = 1000;

  /**
   * Readings disagree if n squared differences, in units of their variance, sum to more than 4n +
   * 21: five std for one pair, and twice the stated noise for many.
   */
  private static final double PER_PAIR = 4;

  private static final double MARGIN = 21;

  private final Table table;
  private final DataLayout layout;
  private final ClockFaults faults;
  private final List<Channels.Output> outputs;
  private final Times times;
  private final double[] held;
  private final double[] std;
  private final List<Candidate> candidates = new ArrayList<>();
  private @Nullable Stamp first;
  private long firstLine;
  private long rows;
  private long repeats;
  private long excused;
  private long pairs;
  private double squares;
  private double shortestStep = Double.POSITIVE_INFINITY;
  private double previousTicks;

  /** An unused column that may tell the rows of one time apart. */
  private static final class Candidate {
    final int column;
    final Set<String> values = new HashSet<>();
    long differences;

    Candidate(int column) {
      this.column = column;
    }
  }

  Repeats(
      Table table,
      DataLayout layout,
      ClockFaults faults,
      List<Channels.Output> outputs,
      Times times) {
    this.table = table;
    this.layout = layout;
    this.faults = faults;
    this.outputs = outputs;
    this.times = times;
    held = new double[outputs.size()];
    Channels channels = layout.channels();
    // Readings whose std varies are not held against each other.
    std =
        outputs.stream()
            .mapToDouble(
                y ->
                    channels.experiment().spreads().vary()
                            && channels.experiment().spreads().varies(channels.outputs().indexOf(y))
                        ? Double.POSITIVE_INFINITY
                        : y.std())
            .toArray();
  }

  /** Takes the table's current row, before it is added to its stamp. */
  void add(Stamp stamp, double[] readings) {
    if (stamp.rows == 0) {
      if (rows > 0) {
        shortestStep = Math.min(shortestStep, Math.abs(stamp.ticks - previousTicks));
      }
      rows++;
      previousTicks = stamp.ticks;
      System.arraycopy(readings, 0, held, 0, held.length);
      return;
    }
    long before = pairs;
    for (int j = 0; j < held.length; j++) {
      Channels.Output output = outputs.get(j);
      double change = readings[j] - held[j];
      if (!Double.isNaN(change)) {
        change = output.period() > 0 ? Math.IEEEremainder(change, output.period()) : change;
        squares += Math.pow(change / std[j], 2) / 2;
        pairs++;
      }
      held[j] = Double.isNaN(held[j]) ? readings[j] : held[j];
    }
    if (pairs > before) {
      rows++;
      addRepeat(stamp);
    }
  }

  /** Takes note of repeats that another message explains. */
  void excuse(int count) {
    excused += count;
  }

  void judge() {
    Stamp stamp = first;
    if (stamp == null || repeats <= excused || !faults.wants(Kind.REPEATS)) {
      return;
    }
    boolean disagree = squares > PER_PAIR * (double) pairs + MARGIN;
    boolean common = 3 * repeats >= rows && repeats > 1;
    Optional<String> label = label();
    String advice;
    if (label.isPresent() && (disagree || common)) {
      advice =
          " The column %s tells them apart.%s"
              .formatted(CellText.quoted(label.get()), Labels.advice(label.get(), layout));
    } else if (common && (disagree || looksRounded(stamp))) {
      advice = roundingAdvice(stamp);
    } else if (disagree) {
      advice = " Check the times and the readings of these rows.";
    } else {
      return;
    }
    String scatter =
        String.format(
            Locale.ROOT,
            ", though they scatter by %.3g times their std",
            Math.sqrt(squares / (double) pairs));
    faults.add(
        Kind.REPEATS,
        firstLine,
        "this row has the same time as line %s, %s. Rows of one time count as repeated readings of one state%s.%s"
            .formatted(stamp.line, stamp.quoted(), disagree ? scatter : "", advice));
  }

  private void addRepeat(Stamp stamp) {
    if (first == null) {
      first = stamp;
      firstLine = table.line();
      table.spareColumns().stream()
          .filter(c -> Labels.isLabel(table.names().get(c), table.cell(c)))
          .forEach(c -> candidates.add(new Candidate(c)));
    }
    for (Candidate candidate : candidates) {
      String cell = table.cell(candidate.column);
      candidate.differences += cell.equals(stamp.cell(candidate.column)) ? 0 : 1;
      candidate.values.add(cell);
    }
    candidates.removeIf(candidate -> candidate.values.size() > MOST_LABELS);
    // Runs that are interleaved show only once their names come round again.
    if (++repeats % BATCH == 0 && (rows - repeats > 2 || repeats > MOST_LABELS)) {
      judge();
    }
  }

  /** Returns a column whose values recur, and differ between nine in ten rows of one time. */
  private Optional<String> label() {
    return candidates.stream()
        .filter(c -> 10 * c.differences >= 9 * repeats && c.values.size() < repeats)
        .map(c -> table.names().get(c.column))
        .findFirst();
  }

  /** Says whether all times are one, or step by the last place of a clock or of a short numeral. */
  private boolean looksRounded(Stamp stamp) {
    if (shortestStep == Double.POSITIVE_INFINITY) {
      return repeats >= ClockWatch.FAR;
    }
    if (times.relative()) {
      return shortestStep == 1e9 || shortestStep == 60e9 || clockColumn(stamp).isPresent();
    }
    // A spreadsheet shortens numbers of twelve digits, and C's %g those of seven.
    return Math.abs(stamp.ticks) >= 1e6 && stamp.text().matches(".{1,8}[eE].*");
  }

  private String roundingAdvice(Stamp stamp) {
    Optional<Integer> clock = clockColumn(stamp);
    if (clock.isPresent()) {
      return " To add the time of day, set time = [%s, %s] in [data]."
          .formatted(
              CellText.quoted(table.names().get(table.column(0))),
              CellText.quoted(table.names().get(clock.get())));
    }
    return " If the times were rounded, save them with all their digits, or for evenly spaced rows set step in place of time in [data].";
  }

  /** Returns an unused column of times of day, where the time column has just dates. */
  private Optional<Integer> clockColumn(Stamp stamp) {
    return table.spareColumns().stream()
        .filter(c -> times.dates().isPresent() && !stamp.text().contains(":"))
        .filter(c -> Timestamp.parse(stamp.cell(c)).filter(t -> t.days().isEmpty()).isPresent())
        .findFirst();
  }
}
