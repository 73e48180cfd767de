package org.mortensen.internal.model;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.model.expression.Derivatives;
import org.mortensen.internal.model.expression.Equations.Origin;
import org.mortensen.internal.model.expression.Equations.Term;
import org.mortensen.internal.model.expression.Graph;
import org.mortensen.internal.model.expression.Node;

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

  /** Returns whether a corner or a jump is applied to something that an active leaf moves. */
  boolean hasCorners() {
    BitSet roots = new BitSet();
    outputs.forEach(output -> roots.set(output.node()));
    BitSet reached = graph.reachable(roots);
    BitSet moved = new BitSet();
    for (int k = reached.nextSetBit(0); k >= 0; k = reached.nextSetBit(k + 1)) {
      Node node = graph.node(k);
      boolean applied = node.kind() == Node.Kind.APPLICATION;
      moved.set(
          k,
          applied ? moved.get(node.a()) || moved.get(node.b()) : node.kind() == Node.Kind.ACTIVE);
      if (applied && moved.get(k) && !node.operation().isSmooth()) {
        return true;
      }
    }
    return false;
  }

  int size() {
    return instances.length;
  }
}
