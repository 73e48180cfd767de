package org.mortensen.internal.model;

import static org.mortensen.internal.model.expression.Operation.ADD;
import static org.mortensen.internal.model.expression.Operation.DIVIDE;
import static org.mortensen.internal.model.expression.Operation.MULTIPLY;
import static org.mortensen.internal.model.expression.Operation.SQRT;
import static org.mortensen.internal.model.expression.Operation.SUBTRACT;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.mortensen.internal.model.expression.Equations.Origin;
import org.mortensen.internal.model.expression.Graph;
import org.mortensen.internal.model.expression.Node;
import org.mortensen.internal.model.expression.Operation;

/**
 * Continues a model smoothly past the roots that lie just outside its bounds. A path keeps to the
 * bounds, but a prediction, a trial and a step's stages do not, and would find no value there.
 * Under a root, a state beyond its limit levels off halfway to the root, with two continuous
 * derivatives. Levelling off later lets a path dip between its nodes, for the sake of the steep
 * slope.
 */
public final class Continuation {
  /** The space between the limit of a state and the value at which a slope is infinite. */
  public record Gap(int state, double limit, double root) {}

  private static final Set<Operation> ROOTS =
      EnumSet.of(
          SQRT, Operation.CBRT, Operation.POWER, Operation.ASIN, Operation.ACOS, Operation.ACOSH);

  private final Block block;
  private final Graph graph;

  private Continuation(Block block) {
    this.block = block;
    graph = block.graph();
  }

  /** Rewrites blocks that nothing else has used. */
  static void apply(List<Block> blocks, List<Gap> gaps) {
    Map<Integer, Gap> below = new HashMap<>();
    Map<Integer, Gap> above = new HashMap<>();
    gaps.forEach(gap -> (gap.root < gap.limit ? below : above).put(1 + gap.state, gap));
    blocks.forEach(block -> new Continuation(block).rewrite(below, above));
  }

  private void rewrite(Map<Integer, Gap> below, Map<Integer, Gap> above) {
    int[] outside = new int[graph.size()];
    int[] underRoot = new int[graph.size()];
    for (int k = 0; k < outside.length; k++) {
      Node node = graph.node(k);
      outside[k] = k;
      underRoot[k] = k;
      if (node.kind() == Node.Kind.ACTIVE) {
        int[] quantities = block.loads().get(node.a());
        int floored = levelled(k, quantities, below, Operation.MAX, Double.NEGATIVE_INFINITY);
        underRoot[k] =
            levelled(floored, quantities, above, Operation.MIN, Double.POSITIVE_INFINITY);
      } else if (node.kind() == Node.Kind.APPLICATION) {
        underRoot[k] = graph.apply(node.operation(), underRoot[node.a()], underRoot[node.b()]);
        outside[k] =
            ROOTS.contains(node.operation())
                ? underRoot[k]
                : graph.apply(node.operation(), outside[node.a()], outside[node.b()]);
      }
      Origin origin = block.origins().get(k);
      if (origin != null) {
        block.origins().putIfAbsent(outside[k], origin);
        block.origins().putIfAbsent(underRoot[k], origin);
      }
    }
    block
        .outputs()
        .replaceAll(old -> new Block.Output(outside[old.node()], old.targets(), old.term()));
  }

  /**
   * Returns a node that follows another, and levels off on one side.
   *
   * @param gaps those on that side, by quantity
   * @param never where an instance without a gap levels off
   */
  private int levelled(
      int node, int[] quantities, Map<Integer, Gap> gaps, Operation cut, double never) {
    double[] starts = new double[quantities.length];
    double[] depths = new double[quantities.length];
    for (int i = 0; i < quantities.length; i++) {
      Gap gap = gaps.get(quantities[i]);
      starts[i] = gap == null ? never : gap.limit;
      depths[i] = gap == null ? 1 : (gap.limit - gap.root) / 2;
    }
    if (Arrays.stream(starts).noneMatch(Double::isFinite)) {
      return node;
    }
    int kept = graph.apply(cut, node, constant(starts));
    int beyond = graph.apply(SUBTRACT, kept, node);
    int ratio = graph.apply(DIVIDE, beyond, constant(depths));
    int damping =
        graph.apply(SQRT, graph.apply(ADD, Graph.ONE, graph.apply(MULTIPLY, ratio, ratio)));
    return graph.apply(SUBTRACT, kept, graph.apply(DIVIDE, beyond, damping));
  }

  private int constant(double[] numbers) {
    block.constants().add(numbers);
    return graph.leaf(Node.Kind.CONSTANT, block.constants().size() - 1);
  }
}
