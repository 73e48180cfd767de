package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.model.expression.Graph;
import org.mortensen.internal.model.expression.Node;

/**
 * A loop before its memory is laid out. It reads cells and adds to cells, all of which start at 0.
 *
 * @param loads the cells of each active or passive leaf, by its column
 * @param constants the numbers of each constant leaf, by its column
 */
record Draft(
    int size, Graph graph, List<int[]> loads, List<double[]> constants, List<Addition> additions) {

  /** A node that each instance adds to its cell. */
  record Addition(int node, int[] cells) {}

  /** Starts a loop over a block's instances. */
  static Draft over(Block block, List<int[]> loads) {
    return new Draft(block.size(), block.graph(), loads, block.constants(), new ArrayList<>());
  }

  void add(int node, int[] cells) {
    if (node != Graph.ZERO) {
      additions.add(new Addition(node, cells));
    }
  }

  /** Returns a new passive leaf that reads the given cells. */
  int load(int[] cells) {
    loads.add(cells);
    return graph.leaf(Node.Kind.PASSIVE, loads.size() - 1);
  }
}
