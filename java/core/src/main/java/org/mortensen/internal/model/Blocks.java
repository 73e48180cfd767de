package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.mortensen.internal.model.expression.Derivatives;
import org.mortensen.internal.model.expression.Equations;
import org.mortensen.internal.model.expression.Equations.Column;
import org.mortensen.internal.model.expression.Equations.Origin;
import org.mortensen.internal.model.expression.Equations.Term;
import org.mortensen.internal.model.expression.Graph;
import org.mortensen.internal.model.expression.Limits;
import org.mortensen.internal.model.expression.Node;
import org.mortensen.internal.model.expression.Scope;
import org.mortensen.internal.model.expression.Tuple;

/**
 * Sorts terms into {@link Block}s. Terms of one level with equally many instances are fused. Their
 * instances are then split by which columns coincide and which constants are 0, and each class is
 * simplified on its own. So the terms i = j of a sum over pairs lose their x[j] - x[i], and the
 * zeros of a matrix of parameters leave no entry in the Jacobian.
 */
final class Blocks {
  /** With more classes than this, the loops would be too short to gain from the zeros. */
  private static final int MOST_CLASSES = 64;

  private static final int MOST_STEPS = 5_000_000;
  private static final int ZERO = -1;
  private static final int CONSTANT = -2;

  private final Equations equations;
  private final List<Block> blocks = new ArrayList<>();
  private final int[] firstColumn;
  private final int[] image;
  private long steps;

  private Blocks(Equations equations) {
    this.equations = equations;
    firstColumn = new int[equations.quantities()];
    Arrays.fill(firstColumn, -1);
    image = new int[equations.graph().size()];
  }

  /** Returns the blocks in an order in which they can run. */
  static List<Block> of(Equations equations) {
    Map<Long, List<Term>> groups = new TreeMap<>();
    for (Term term : equations.terms()) {
      long key = (long) term.level() << 32 | term.targets().length;
      groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(term);
    }
    Blocks sorter = new Blocks(equations);
    for (List<Term> group : groups.values()) {
      sorter.split(group);
    }
    return sorter.blocks;
  }

  private void split(List<Term> terms) {
    BitSet roots = new BitSet();
    for (Term term : terms) {
      roots.set(term.node());
    }
    int[] nodes = equations.graph().reachable(roots).stream().toArray();
    List<Column> columns = new ArrayList<>();
    for (int number : nodes) {
      Node node = equations.graph().node(number);
      if (node.kind() != Node.Kind.APPLICATION && !node.isLiteral()) {
        columns.add(equations.columns().get(node.a()));
      }
    }
    int size = terms.get(0).targets().length;
    Map<Tuple, IntList> classes = classify(columns, size, true);
    if (classes.size() > MOST_CLASSES) {
      classes = classify(columns, size, false);
    }
    steps += (long) classes.size() * nodes.length;
    if (steps > MOST_STEPS) {
      throw Limits.tooLarge(equations.subject(), "distinct operations", MOST_STEPS);
    }
    for (Map.Entry<Tuple, IntList> entry : classes.entrySet()) {
      blocks.add(specialise(terms, nodes, entry.getKey().items(), entry.getValue().toArray()));
    }
  }

  /** Groups instances by their shape: for each column, the first column with its quantity. */
  private Map<Tuple, IntList> classify(List<Column> columns, int size, boolean zeros) {
    Map<Tuple, IntList> classes = new LinkedHashMap<>();
    for (int i = 0; i < size; i++) {
      int[] shape = new int[columns.size()];
      for (int c = 0; c < shape.length; c++) {
        int quantity = columns.get(c).quantities()[i];
        if (quantity < 0) {
          shape[c] = zeros && columns.get(c).constants()[i] == 0 ? ZERO : CONSTANT;
        } else {
          shape[c] = firstColumn[quantity] < 0 ? c : firstColumn[quantity];
          firstColumn[quantity] = shape[c];
        }
      }
      for (Column column : columns) {
        firstColumn[Math.max(0, column.quantities()[i])] = -1;
      }
      classes.computeIfAbsent(new Tuple(shape), unused -> new IntList()).add(i);
    }
    return classes;
  }

  private Block specialise(List<Term> terms, int[] nodes, int[] shape, int[] instances) {
    Graph graph = new Graph(equations.subject());
    Block block =
        new Block(
            instances,
            graph,
            new Derivatives(graph, equations.subject()),
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new HashMap<>());
    int[] leaves = new int[shape.length];
    int c = 0;
    for (int number : nodes) {
      Node node = equations.graph().node(number);
      if (node.isLiteral()) {
        image[number] = graph.literal(node.value());
      } else if (node.kind() == Node.Kind.APPLICATION) {
        image[number] = graph.apply(node.operation(), image[node.a()], image[node.b()]);
      } else {
        boolean repeated = shape[c] >= 0 && shape[c] < c;
        leaves[c] = repeated ? leaves[shape[c]] : leaf(block, equations.columns().get(node.a()));
        image[number] = leaves[c++];
      }
      Origin origin = equations.origins().get(number);
      if (origin != null) {
        block.origins().putIfAbsent(image[number], origin);
      }
    }
    for (Term term : terms) {
      int[] targets = Scope.gather(term.targets(), instances);
      block.outputs().add(new Block.Output(image[term.node()], targets, term));
    }
    return block;
  }

  private int leaf(Block block, Column column) {
    int quantity = column.quantities()[block.instances()[0]];
    if (quantity >= 0) {
      boolean passive =
          quantity == Program.TIME
              || (quantity > equations.points() && quantity < equations.firstIntermediate());
      block.loads().add(Scope.gather(column.quantities(), block.instances()));
      Node.Kind kind = passive ? Node.Kind.PASSIVE : Node.Kind.ACTIVE;
      return block.graph().leaf(kind, block.loads().size() - 1);
    }
    double[] numbers = Scope.gather(column.constants(), block.instances());
    for (double number : numbers) {
      if (Double.compare(number + 0.0, numbers[0] + 0.0) != 0) {
        block.constants().add(numbers);
        return block.graph().leaf(Node.Kind.CONSTANT, block.constants().size() - 1);
      }
    }
    return block.graph().literal(numbers[0]);
  }
}
