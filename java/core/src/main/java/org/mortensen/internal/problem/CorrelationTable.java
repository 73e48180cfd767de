package org.mortensen.internal.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Correlations.Pair;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.internal.model.expression.Scope;
import org.mortensen.internal.model.expression.Source;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.internal.model.expression.Symbols;

/** Reads {@code [correlations]}. */
final class CorrelationTable {
  private final Table table;
  private final Symbols symbols;

  CorrelationTable(Table table, Symbols symbols) {
    this.table = table.allowOnly("outputs", "disturbances", "states");
    this.symbols = symbols;
  }

  /** Reads one list, given the names of its variables. */
  Correlations read(String key, List<String> names) {
    List<String> cells = table.texts(key);
    if (!cells.isEmpty() && !table.shape(key).equals(List.of(cells.size() / 3, 3))) {
      throw table.error(
          key, "write a list of pairs with their coefficients: [[\"a\", \"b\", 0.5]]");
    }
    List<Pair> pairs = new ArrayList<>();
    Set<Set<Integer>> seen = new HashSet<>();
    for (int at = 0; at < cells.size(); at += 3) {
      int first = position(key, cells.get(at), names);
      int second = position(key, cells.get(at + 1), names);
      String both = names.get(first) + " and " + names.get(second);
      if (first == second || !seen.add(Set.of(first, second))) {
        throw table.error(key, both + " are the same, or are listed twice. Remove one entry");
      }
      Source text = new Source(table.where(key), cells.get(at + 2));
      double coefficient = symbols.constants(List.of(text), Scope.SINGLE)[0];
      if (!(Math.abs(coefficient) < 1)) {
        throw text.error(
            "the coefficient of %s is %s. It must lie strictly between -1 and 1"
                .formatted(both, Numerals.of(coefficient)));
      }
      pairs.add(new Pair(first, second, coefficient));
    }
    Correlations correlations = new Correlations(List.copyOf(pairs));
    for (int[] group : correlations.groups()) {
      if (correlations.root(group).isEmpty()) {
        throw table.error(
            key,
            "the correlations of %s contradict each other: their matrix is not positive definite. Weaken them, or add the pairs that they imply"
                .formatted(
                    Arrays.stream(group)
                        .limit(12)
                        .mapToObj(names::get)
                        .collect(Collectors.joining(", "))));
      }
    }
    return correlations;
  }

  private int position(String key, String name, List<String> names) {
    int position = names.indexOf(names.contains(name) ? name : name.replaceAll("\\s", ""));
    if (position < 0) {
      String hint = Spelling.suggest(name, names, "Name one member, as results do: x[2].");
      throw table.error(key, "'" + name + "' is not among the " + key + ". " + hint);
    }
    return position;
  }

  RuntimeException error(String key, String message) {
    return table.error(key, message);
  }
}
