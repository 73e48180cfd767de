package org.mortensen.internal.model;

import java.util.List;
import java.util.Map;
import org.mortensen.internal.model.expression.Derivatives;
import org.mortensen.internal.model.expression.Equations.Origin;
import org.mortensen.internal.model.expression.Equations.Term;
import org.mortensen.internal.model.expression.Graph;

/**
 * Terms that run as one loop, and share their subexpressions. In every instance, different columns
 * hold different quantities, so that a derivative by a column is one by a quantity.
 *
 * @param instances which of the terms' instances these are
 * @param loads the quantities of each active or passive leaf, by its column
 * @param constants the numbers of each constant leaf, by its column
 * @param origins the text behind nodes, for messages
 */
record Block(
    int[] instances,
    Graph graph,
    Derivatives derivatives,
    List<int[]> loads,
    List<double[]> constants,
    List<Output> outputs,
    Map<Integer, Origin> origins) {

  /** A term as it is in this block. */
  record Output(int node, int[] targets, Term term) {}

  int size() {
    return instances.length;
  }
}
