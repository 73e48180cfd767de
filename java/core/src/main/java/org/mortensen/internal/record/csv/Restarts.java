package org.mortensen.internal.record.csv;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.csv.ClockFaults.Kind;

/**
 * Finds where rows that are in order start afresh: stacked runs, a long table sorted by signal, or
 * a clock that was set back. Rows in no order at all, and blocks of different outputs, are no
 * fault.
 */
final class Restarts {
  /** Of shuffled rows, only one stretch in eight is in order for this many. */
  private static final int ORDERED_ROWS = 4;

  /** A pause of this many usual steps, where a column of runs changes, parts two runs. */
  private static final int PAUSE = 10;

  private final Table table;
  private final DataLayout layout;
  private final ClockFaults faults;
  private final List<Integer> runColumns;
  private @Nullable Stretch earlier;
  private @Nullable Stretch current;
  private boolean farBack;
  private long stamps;
  private long stretches;

  /** Times that follow each other in order. */
  private static final class Stretch {
    final Stamp first;
    final BitSet outputs = new BitSet();
    Stamp last;
    int size;

    Stretch(Stamp first) {
      this.first = first;
      last = first;
    }

    boolean keeps(int column) {
      return first.cell(column).equals(last.cell(column));
    }
  }

  Restarts(Table table, DataLayout layout, ClockFaults faults) {
    this.table = table;
    this.layout = layout;
    this.faults = faults;
    runColumns =
        layout.arrangement().run().isPresent()
            ? List.of()
            : table.spareColumns().stream().filter(c -> Labels.namesRuns(name(c))).toList();
  }

  /** Takes the k-th of the recent times, which lies {@code advance} after the one before. */
  void add(RecentTimes recent, int k, double advance) {
    Stamp stamp = recent.get(k);
    Stretch stretch = current;
    if (stretch == null || advance < 0) {
      farBack =
          stretch != null
              && (-advance > ClockWatch.FAR * recent.usualStep(k, 0.5)
                  || -advance > Math.abs(stretch.last.ticks - stretch.first.ticks) / 2);
      earlier = stretch;
      stretch = new Stretch(stamp);
      current = stretch;
      stretches++;
    } else {
      watchForPause(stretch, stamp, recent, k);
    }
    stamps++;
    stretch.last = stamp;
    stretch.outputs.or(stamp.outputs);
    if (++stretch.size == 2 || stretch.size == ORDERED_ROWS) {
      judge(stretch.size == ORDERED_ROWS);
    }
  }

  void finish() {
    judge(true);
  }

  private void judge(boolean longEnough) {
    Stretch before = earlier;
    Stretch after = current;
    if (before == null
        || after == null
        || Math.min(before.size, after.size) < 2
        || !before.outputs.intersects(after.outputs)
        || !faults.wants(Kind.RESTART)) {
      return;
    }
    Optional<String> label = label(before, after);
    boolean ordered =
        longEnough && before.size >= ORDERED_ROWS && stamps >= (ORDERED_ROWS - 1) * stretches;
    boolean named = label.filter(c -> Labels.namesRuns(c) || Labels.namesSignals(c)).isPresent();
    if (!(ordered && farBack) && !named && before.first.ticks != after.first.ticks) {
      return;
    }
    String advice =
        label
            .map(
                c ->
                    " The column %s changes here.%s"
                        .formatted(CellText.quoted(c), Labels.advice(c, layout)))
            .orElse(
                layout.arrangement().run().isPresent()
                    ? " If another run begins here, give it a name of its own; if the clock was set, correct the times."
                    : " If another run begins here, name the runs in a column and set run = \"...\" in [data]; if the clock was set, correct the times.");
    faults.add(
        Kind.RESTART,
        after.first.line,
        "the time starts again, from %s to %s, and all rows count as one run in order of time.%s"
            .formatted(before.last.quoted(), after.first.quoted(), advice));
  }

  /**
   * Returns a column that changes between two stretches and not within them; a telling name wins.
   */
  private Optional<String> label(Stretch before, Stretch after) {
    List<String> found =
        table.spareColumns().stream()
            .filter(c -> before.keeps(c) && after.keeps(c))
            .filter(c -> !before.last.cell(c).equals(after.first.cell(c)))
            .map(this::name)
            .toList();
    return found.stream()
        .filter(c -> Labels.namesRuns(c) || Labels.namesSignals(c))
        .findFirst()
        .or(() -> found.stream().findFirst());
  }

  /** Runs with dates need not overlap. */
  private void watchForPause(Stretch stretch, Stamp stamp, RecentTimes recent, int k) {
    for (int column : runColumns) {
      if (stretch.size > 1
          && stretch.keeps(column)
          && !stamp.cell(column).equals(stretch.last.cell(column))
          && Math.abs(stamp.ticks - stretch.last.ticks) > PAUSE * recent.usualStep(k, 0.5)) {
        String name = CellText.quoted(name(column));
        faults.add(
            Kind.RESTART,
            stamp.line,
            "the column %s changes after a pause, and the states carry over. If it names separate runs, set run = %s in [data]."
                .formatted(name, name));
      }
    }
  }

  private String name(int column) {
    return table.names().get(column);
  }
}
