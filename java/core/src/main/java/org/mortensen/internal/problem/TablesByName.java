package org.mortensen.internal.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Formula;
import org.mortensen.internal.model.VectorFunction;
import org.mortensen.internal.model.expression.Context;
import org.mortensen.internal.model.expression.Lowering;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.internal.model.expression.Role;
import org.mortensen.internal.model.expression.Scope;
import org.mortensen.internal.model.expression.Source;
import org.mortensen.internal.model.expression.Symbols;
import org.mortensen.internal.model.expression.Symbols.Selection;

/** Compiles settings that give an expression for each variable of one role. */
final class TablesByName implements StateFormulas {
  private final Symbols symbols;

  TablesByName(Symbols symbols) {
    this.symbols = symbols;
  }

  @Override
  public Formula byState(Table parent, String key, double fallback) {
    double[] defaults = new double[symbols.states()];
    Arrays.fill(defaults, fallback);
    return compile(parent, key, Role.STATE, Context.STATES, defaults);
  }

  /**
   * Compiles a key that holds one expression for all, a list, or a table by name, in which a later
   * key wins over an earlier one.
   */
  VectorFunction compile(Table parent, String key, Role role, Context context, double[] defaults) {
    Lowering lowering = new Lowering(symbols, context);
    BitSet given = new BitSet();
    if (parent.isTable(key)) {
      Table table = parent.table(key);
      List<String> keys = new ArrayList<>(table.keys());
      Collections.reverse(keys);
      for (String name : keys) {
        add(lowering, table.expressions(name, ""), symbols.select(role, table.key(name)), given);
      }
    } else if (parent.has(key)) {
      Scope all = new Scope(defaults.length, Map.of());
      Selection selection = new Selection(all, Scope.sequence(0, defaults.length));
      add(lowering, parent.expressions(key, ""), selection, given);
    }
    for (int k = given.nextClearBit(0); k < defaults.length; k = given.nextClearBit(k + 1)) {
      if (defaults[k] != 0) {
        Source fallback = new Source(parent.where(key), Numerals.of(defaults[k]));
        lowering.add(fallback, Scope.SINGLE, new int[] {k});
      }
    }
    return new VectorFunction(lowering.equations(defaults.length));
  }

  private static void add(
      Lowering lowering, List<Source> texts, Selection selection, BitSet given) {
    int[] positions = selection.positions();
    int[] open =
        IntStream.range(0, positions.length).filter(i -> !given.get(positions[i])).toArray();
    Source.requireOneOrEach(texts, positions.length);
    lowering.addEach(
        texts.size() == 1 ? texts : Arrays.stream(open).mapToObj(texts::get).toList(),
        selection.scope().select(open),
        Scope.gather(positions, open));
    Arrays.stream(positions).forEach(given::set);
  }
}
