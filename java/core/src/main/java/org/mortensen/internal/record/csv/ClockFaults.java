package org.mortensen.internal.record.csv;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * The warnings about a file's times. One key settles all of a kind, so the first stands for all.
 */
final class ClockFaults {
  /** Stray times are mended one by one, so several are named. */
  private static final int STRAYS_NAMED = 5;

  enum Kind {
    STRAY,
    DAYLIGHT_SAVING,
    RESTART,
    REPEATS,
    PACKED,
    MIXED_CELLS
  }

  private final Table table;
  private final List<String> warnings = new ArrayList<>();
  private final Map<Kind, Integer> counts = new EnumMap<>(Kind.class);

  ClockFaults(Table table) {
    this.table = table;
  }

  /** Says whether a further fault of this kind would be named. */
  boolean wants(Kind kind) {
    return counts.getOrDefault(kind, 0) < (kind == Kind.STRAY ? STRAYS_NAMED : 1);
  }

  void add(Kind kind, long line, String cause) {
    if (wants(kind)) {
      boolean last = counts.merge(kind, 1, Integer::sum) == STRAYS_NAMED;
      warnings.add(table.place(line) + ": " + cause + (last ? " Further ones are not named." : ""));
    }
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }
}
