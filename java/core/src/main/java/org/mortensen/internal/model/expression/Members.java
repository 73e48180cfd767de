package org.mortensen.internal.model.expression;

import java.util.StringJoiner;

/**
 * The members that a key such as {@code x[i=1:N]} lists.
 *
 * @param scope an instance for each member
 * @param subscripts the subscripts, as [position in the brackets][member]
 */
record Members(String name, Scope scope, int[][] subscripts) {
  static Members of(Syntax.Key key, Source source, Symbols symbols) {
    Lowering lowering = new Lowering(symbols, Context.CONSTANT);
    Scope scope = Scope.SINGLE;
    int[][] subscripts = new int[key.ranges().size()][];
    for (int k = 0; k < subscripts.length; k++) {
      Indices.Expansion inner =
          lowering.indices().expand(key.ranges().get(k), source, scope, Limits.FAMILY);
      for (int earlier = 0; earlier < k; earlier++) {
        subscripts[earlier] = Scope.gather(subscripts[earlier], inner.parents());
      }
      subscripts[k] = inner.values();
      scope = inner.scope();
    }
    return new Members(key.name(), scope, subscripts);
  }

  Tuple tuple(int member) {
    int[] tuple = new int[subscripts.length];
    for (int k = 0; k < tuple.length; k++) {
      tuple[k] = subscripts[k][member];
    }
    return new Tuple(tuple);
  }

  /** Returns a name such as x[3] or A[1,2]. */
  String label(int member) {
    StringJoiner label = new StringJoiner(",", name + "[", "]").setEmptyValue(name);
    for (int[] subscript : subscripts) {
      label.add(Integer.toString(subscript[member]));
    }
    return label.toString();
  }
}
