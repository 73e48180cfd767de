package org.mortensen.internal.model;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.model.expression.Derivatives;
import org.mortensen.internal.model.expression.Equations.Origin;
import org.mortensen.internal.model.expression.Equations.Term;
import org.mortensen.internal.model.expression.Graph;
import org.mortensen.internal.model.expression.Node;
import org.mortensen.internal.model.expression.Operation;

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
  boolean hasCorners(double[] min, double[] max) {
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
      if (applied
          && moved.get(k)
          && !node.operation().isSmooth()
          && !cutsOffOutside(node, min, max)) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether a node is the min or max of a state and a number outside its bounds. */
  private boolean cutsOffOutside(Node node, double[] min, double[] max) {
    boolean numberFirst = graph.node(node.a()).isLiteral();
    Node number = graph.node(numberFirst ? node.a() : node.b());
    Node leaf = graph.node(numberFirst ? node.b() : node.a());
    return (node.is(Operation.MIN) || node.is(Operation.MAX))
        && number.isLiteral()
        && leaf.kind() == Node.Kind.ACTIVE
        && Arrays.stream(loads.get(leaf.a()))
            .map(quantity -> quantity - 1)
            .allMatch(i -> i < min.length && (number.value() < min[i] || number.value() > max[i]));
  }

  int size() {
    return instances.length;
  }
}
