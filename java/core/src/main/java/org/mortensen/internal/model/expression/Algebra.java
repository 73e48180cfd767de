package org.mortensen.internal.model.expression;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.model.expression.Equations.Column;
import org.mortensen.internal.model.expression.Value.Known;
import org.mortensen.internal.model.expression.Value.Unknown;

/** Arithmetic on {@link Value}s. It folds what is known, and builds a graph of the rest. */
final class Algebra {
  private final Graph graph;
  private final List<Column> columns = new ArrayList<>();
  private final Map<List<Object>, Integer> leaves = new HashMap<>();
  private final List<Unknown> switches = new ArrayList<>();

  Algebra(String subject) {
    graph = new Graph(subject);
  }

  Graph graph() {
    return graph;
  }

  List<Column> columns() {
    return columns;
  }

  /**
   * Returns the value that is a quantity in each instance, or a constant where that is negative.
   */
  Value read(int[] quantities, double[] constants, Dependence dependence) {
    for (int quantity : quantities) {
      if (quantity >= 0) {
        return new Unknown(leaf(Node.Kind.ACTIVE, quantities, constants), dependence);
      }
    }
    return new Known(constants);
  }

  Value apply(Operation operation, Value a) {
    return apply(operation, a, a);
  }

  Value apply(Operation operation, Value a, Value b) {
    if (a instanceof Known x && b instanceof Known y) {
      double[] numbers = new double[(x.numbers().length == 1 ? y : x).numbers().length];
      for (int i = 0; i < numbers.length; i++) {
        numbers[i] = operation.apply(x.at(i), y.at(i));
      }
      return new Known(numbers);
    }
    int left = node(a);
    int right = node(b);
    int node = graph.apply(operation, left, right);
    if (graph.node(node).isLiteral()) {
      return new Known(graph.node(node).value());
    }
    Dependence dependence =
        node == left ? a.dependence() : a.dependence().apply(operation, b.dependence());
    if (!dependence.variables()) {
      noteSwitch(operation, left, right, dependence);
    }
    return new Unknown(node, dependence);
  }

  /** Adds in pairs: a long row then has short paths, and its partial sums have small gradients. */
  Value total(List<Value> values) {
    if (values.size() <= 8) {
      Value total = values.isEmpty() ? new Known(0) : values.get(0);
      for (int i = 1; i < values.size(); i++) {
        total = apply(Operation.ADD, total, values.get(i));
      }
      return total;
    }
    int half = values.size() / 2;
    return apply(
        Operation.ADD, total(values.subList(0, half)), total(values.subList(half, values.size())));
  }

  int node(Value value) {
    if (value instanceof Unknown unknown) {
      return unknown.node();
    }
    double[] numbers = ((Known) value).numbers();
    for (double number : numbers) {
      if (Double.compare(number, numbers[0]) != 0) {
        int[] none = new int[numbers.length];
        Arrays.fill(none, -1);
        return leaf(Node.Kind.CONSTANT, none, numbers);
      }
    }
    return graph.literal(numbers.length == 0 ? 0 : numbers[0]);
  }

  /** Returns the switches met since the last call. */
  List<Unknown> takeSwitches() {
    List<Unknown> met = List.copyOf(switches);
    switches.clear();
    return met;
  }

  private void noteSwitch(Operation operation, int a, int b, Dependence dependence) {
    int indicator =
        switch (operation) {
          case ABS, SIGN -> graph.apply(Operation.LESS, a, Graph.ZERO);
          case MIN, MAX, LESS -> graph.apply(Operation.LESS, a, b);
          case FLOOR -> graph.apply(Operation.FLOOR, a);
          case MOD -> graph.apply(Operation.FLOOR, graph.apply(Operation.DIVIDE, a, b));
          default -> Graph.ZERO;
        };
    if (graph.node(indicator).varies()) {
      switches.add(new Unknown(indicator, dependence));
    }
  }

  /** Equal columns make one leaf, so terms over the same instances share subexpressions. */
  private int leaf(Node.Kind kind, int[] quantities, double[] constants) {
    List<Object> key = List.of(new Tuple(quantities), DoubleBuffer.wrap(constants));
    Integer known = leaves.get(key);
    if (known == null) {
      known = graph.leaf(kind, columns.size());
      columns.add(new Column(quantities, constants));
      leaves.put(key, known);
    }
    return known;
  }
}
