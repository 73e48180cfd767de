package org.mortensen.internal.model.expression;

/** Evaluates subscripts and ranges, which are whole numbers known in each instance. */
final class Indices {
  /**
   * A scope with one more index.
   *
   * @param parents the outer instance that each instance belongs to
   * @param values the new index in each instance
   */
  record Expansion(Scope scope, int[] parents, int[] values) {}

  private static final double ROUNDING = 1e-9;

  /** What it costs to list a member or a term, in operations. */
  private static final int INSTANCE_COST = 10;

  private final Lowering lowering;
  private final Symbols symbols;

  Indices(Lowering lowering, Symbols symbols) {
    this.lowering = lowering;
    this.symbols = symbols;
  }

  int[] evaluate(Syntax syntax, Source source, Scope scope) {
    if (!(lowering.evaluate(syntax, source, scope) instanceof Value.Known known)) {
      throw source.error(
          "an index or a bound cannot depend on t or on a variable. Use indices and fixed"
              + " parameters",
          syntax.from());
    }
    int[] values = new int[scope.size()];
    for (int i = 0; i < values.length; i++) {
      double value = known.at(i);
      boolean whole = Math.abs(value - Math.rint(value)) <= ROUNDING;
      if (!whole || Math.abs(value) > Limits.INDEX) {
        throw source.error(
            source.quote(syntax.from(), syntax.to())
                + " is "
                + Numerals.of(value)
                + scope.describe(i)
                + (whole
                    ? ", past the limit of " + Limits.INDEX + " for an index. Use a smaller family"
                    : ", but an index or a bound is a whole number. Change it, or use floor()"));
      }
      values[i] = (int) Math.rint(value);
    }
    return values;
  }

  /** Returns an instance for each value of a range in each outer instance. */
  Expansion expand(Syntax.Range range, Source source, Scope outer, int limit) {
    if (outer.indices().containsKey(range.index())) {
      throw source.error(
          "the index '" + range.index() + "' is already in use. Give this one another name",
          range.first().from());
    }
    int[] first = evaluate(range.first(), source, outer);
    int[] step = evaluate(range.step(), source, outer);
    int[] last = evaluate(range.last(), source, outer);
    int[] counts = new int[outer.size()];
    long total = 0;
    for (int i = 0; i < counts.length; i++) {
      if (step[i] == 0) {
        throw source.error("the step is 0. Write first:last, or first:step:last");
      }
      counts[i] = Math.max(0, Math.floorDiv(last[i] - first[i], step[i]) + 1);
      total += counts[i];
    }
    if (total > limit) {
      throw Limits.tooLarge(source.where(), "members or terms in one place", limit);
    }
    symbols.spend(total * (INSTANCE_COST + outer.indices().size()), source);
    int[] parents = new int[(int) total];
    int[] values = new int[parents.length];
    int next = 0;
    for (int i = 0; i < counts.length; i++) {
      for (int k = 0; k < counts[i]; k++) {
        parents[next] = i;
        values[next++] = first[i] + k * step[i];
      }
    }
    Scope inner = outer.select(parents);
    return new Expansion(
        range.index().isEmpty() ? inner : inner.with(range.index(), values), parents, values);
  }
}
