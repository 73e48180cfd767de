package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mortensen.internal.model.expression.Equations;
import org.mortensen.internal.model.expression.Equations.Origin;
import org.mortensen.internal.model.expression.Node;
import org.mortensen.internal.model.expression.Numerals;

/** Interprets blocks at one point, to find the innermost expression that is not finite there. */
final class Blame {
  private final double time;
  private final double[] quantities;
  private final Map<Integer, String> causes = new HashMap<>();

  Blame(Equations equations, double time, double[] z, double[] inputs) {
    this.time = time;
    quantities = new double[equations.quantities()];
    quantities[Program.TIME] = time;
    System.arraycopy(z, 0, quantities, 1, Math.min(z.length, equations.points()));
    System.arraycopy(inputs, 0, quantities, 1 + equations.points(), inputs.length);
  }

  /** Returns the message for the lowest order that is not finite, unless the point is not. */
  Optional<String> find(List<Block> blocks, Order order) {
    if (!Arrays.stream(quantities).allMatch(Double::isFinite)) {
      return Optional.empty();
    }
    for (Block block : blocks) {
      Map<Integer, List<Integer>> watched = new HashMap<>();
      for (Block.Output output : block.outputs()) {
        watch(block, output.node(), order, watched);
      }
      double[] values = new double[block.graph().size()];
      for (int i = 0; i < block.size(); i++) {
        Instance instance = new Instance(block, i, values, watched);
        instance.evaluate();
        for (Block.Output output : block.outputs()) {
          int target = output.targets()[i];
          if (instance.fails(output.node())) {
            String cause = instance.explain(output, order);
            // An intermediate may be NaN in a branch that is not taken.
            if (target < 0 || (order != Order.VALUES && Double.isFinite(values[output.node()]))) {
              return Optional.of(cause);
            }
            causes.putIfAbsent(target, cause);
          }
          if (target >= 0) {
            quantities[target] += values[output.node()];
          }
        }
      }
    }
    return Optional.empty();
  }

  /** Lists, for a node and each below it, the nodes of its derivatives of exactly this order. */
  private static void watch(Block block, int root, Order order, Map<Integer, List<Integer>> into) {
    BitSet roots = new BitSet();
    roots.set(root);
    for (int node : block.graph().reachable(roots).stream().toArray()) {
      List<Integer> nodes = List.of(node);
      for (Order next : List.of(Order.JACOBIAN, Order.HESSIAN)) {
        if (next.compareTo(order) <= 0) {
          List<Integer> slopes = new ArrayList<>();
          nodes.forEach(lower -> slopes.addAll(block.derivatives().gradient(lower).values()));
          nodes = slopes;
        }
      }
      into.put(node, nodes);
    }
  }

  private final class Instance {
    private final Block block;
    private final int number;
    private final double[] values;
    private final Map<Integer, List<Integer>> watched;

    Instance(Block block, int number, double[] values, Map<Integer, List<Integer>> watched) {
      this.block = block;
      this.number = number;
      this.values = values;
      this.watched = watched;
    }

    void evaluate() {
      for (int k = 0; k < values.length; k++) {
        Node node = block.graph().node(k);
        values[k] =
            switch (node.kind()) {
              case LITERAL -> node.value();
              case CONSTANT -> block.constants().get(node.a())[number];
              case APPLICATION -> node.operation().apply(values[node.a()], values[node.b()]);
              // The leaves past the block's own are the weights of a Hessian.
              case ACTIVE, PASSIVE ->
                  node.a() < block.loads().size() ? quantities[quantity(node)] : 0;
            };
      }
    }

    boolean fails(int node) {
      return watched.getOrDefault(node, List.of()).stream()
          .anyMatch(k -> !Double.isFinite(values[k]));
    }

    String explain(Block.Output output, Order order) {
      Origin origin = output.term().origin();
      int at = output.node();
      int culprit = at;
      while (true) {
        Node node = block.graph().node(at);
        if (!node.isLiteral() && block.origins().containsKey(at)) {
          origin = block.origins().get(at);
          culprit = at;
        }
        String inherited = node.kind() == Node.Kind.ACTIVE ? causes.get(quantity(node)) : null;
        if (inherited != null) {
          return inherited;
        }
        if (node.kind() != Node.Kind.APPLICATION || !(fails(node.a()) || fails(node.b()))) {
          String indices = output.term().scope().describe(block.instances()[number]);
          return message(origin, indices, values[culprit], order);
        }
        at = fails(node.a()) ? node.a() : node.b();
      }
    }

    private int quantity(Node leaf) {
      return block.loads().get(leaf.a())[number];
    }
  }

  private String message(Origin origin, String indices, double value, Order order) {
    String fault =
        switch (order) {
          case VALUES -> Double.isNaN(value) ? " is NaN" : " is infinite";
          case JACOBIAN -> " has no finite derivative";
          case HESSIAN -> " has no finite second derivative";
        };
    String remedy =
        order == Order.VALUES
            ? "Keep its arguments in range, as in sqrt(max(x, 0)) or if(i == j, 0, ...)"
            : "Smooth it there, as in sqrt(x^2 + 1e-12), or start away from that point";
    String when = " at t = " + Numerals.brief(time) + ". ";
    return origin.source().where() + ": " + origin.quote() + fault + indices + when + remedy;
  }
}
