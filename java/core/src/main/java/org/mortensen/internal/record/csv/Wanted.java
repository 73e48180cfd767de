package org.mortensen.internal.record.csv;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A column that is looked for in a header.
 *
 * @param names its name, then any other names that it may have
 * @param remedy what to change if it is not there
 * @param holdsLabels whether its cells are names, which stay text as they are written
 */
record Wanted(List<String> names, String remedy, boolean holdsLabels) {
  Wanted(String name, String remedy) {
    this(List.of(name), remedy, false);
  }

  static Wanted labels(String name, String remedy) {
    return new Wanted(List.of(name), remedy, true);
  }

  /**
   * Returns, for each wanted column, the positions of the cells that may be it. A name as it is
   * written wins. Failing that, letter case and blanks are ignored, but a cell that bears the very
   * name of another column belongs to that one.
   */
  static List<List<Integer>> locate(List<Wanted> wanted, List<String> cells) {
    Set<String> exactNames = new HashSet<>();
    wanted.forEach(column -> column.names.forEach(name -> exactNames.add(Splitter.trim(name))));
    Map<String, List<Integer>> exact = new HashMap<>();
    Map<String, List<Integer>> loose = new HashMap<>();
    for (int i = 0; i < cells.size(); i++) {
      String cell = cells.get(i);
      if (exactNames.contains(cell)) {
        exact.computeIfAbsent(cell, key -> new ArrayList<>()).add(i);
      } else {
        loose.computeIfAbsent(CellText.folded(cell), key -> new ArrayList<>()).add(i);
      }
    }
    return wanted.stream().map(column -> column.positions(exact, loose)).toList();
  }

  private List<Integer> positions(
      Map<String, List<Integer>> exact, Map<String, List<Integer>> loose) {
    for (String name : names) {
      List<Integer> found = exact.get(Splitter.trim(name));
      if (found != null) {
        return found;
      }
    }
    for (String name : names) {
      List<Integer> found = loose.get(CellText.folded(name));
      if (found != null) {
        return found;
      }
    }
    return List.of();
  }
}
