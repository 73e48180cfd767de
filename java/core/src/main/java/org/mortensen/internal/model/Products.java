package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.model.expression.Graph;
import org.mortensen.internal.model.expression.Node;
import org.mortensen.internal.model.expression.Operation;

/**
 * The loop that takes the chain rule through intermediates: each instance adds a local slope times
 * one or two entries of their gradients to a cell.
 */
final class Products {
  private final IntList targets = new IntList();
  private final IntList slopes = new IntList();
  private final IntList firsts = new IntList();
  private final IntList seconds = new IntList();
  private boolean singular;
  private boolean gated;

  /** Notes the formula of a local slope, which decides whether the products need guards. */
  void expect(Node slope) {
    singular |= slope.isSingular();
    gated |= slope.isGated();
  }

  void add(int target, int slope, int factor) {
    targets.add(target);
    slopes.add(slope);
    firsts.add(factor);
  }

  void add(int target, int slope, int first, int second) {
    add(target, slope, first);
    seconds.add(second);
  }

  /** Appends the loop, unless it is empty. */
  void appendTo(List<Draft> drafts, String subject) {
    if (targets.size() == 0) {
      return;
    }
    Graph graph = new Graph(subject);
    Draft draft = new Draft(targets.size(), graph, new ArrayList<>(), List.of(), new ArrayList<>());
    int slope = draft.load(slopes.toArray());
    int factor = draft.load(firsts.toArray());
    if (seconds.size() > 0) {
      factor = graph.apply(Operation.MULTIPLY, factor, draft.load(seconds.toArray()));
    }
    if (gated) {
      // An intermediate in a branch that is not taken may have any slope.
      int open = graph.apply(Operation.ABS, graph.apply(Operation.SIGN, slope));
      factor = graph.apply(Operation.GUARDED_PRODUCT, factor, open);
    }
    Operation product = singular ? Operation.GUARDED_PRODUCT : Operation.MULTIPLY;
    draft.add(graph.apply(product, slope, factor), targets.toArray());
    drafts.add(draft);
  }
}
