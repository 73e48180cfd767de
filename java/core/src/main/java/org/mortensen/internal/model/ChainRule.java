package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.mortensen.internal.model.Block.Output;
import org.mortensen.internal.model.expression.Equations;
import org.mortensen.internal.model.expression.Graph;
import org.mortensen.internal.model.expression.Node;
import org.mortensen.internal.model.expression.Operation;

/**
 * Differentiates blocks into a {@link Program}, keeping their loops.
 *
 * <p>A block adds terms p(c) of its columns c to targets q. A forward sweep gives each target its
 * sparse gradient in z,
 *
 * <pre>  Dq += sum over c of (dp/dc) Dc,</pre>
 *
 * where Dc is a unit vector unless c is an intermediate. For the Hessian of a weighted sum of the
 * results, a backward sweep forms each block's L = sum of w(q) p, hands weights down to the
 * intermediates, and adds the block's own curvature:
 *
 * <pre>  w(c) += dL/dc,      H += sum over c, d of (d2L/dc dd) Dc' Dd.</pre>
 *
 * Parts with unit vectors are stored by the block's own loop. The others are gathered by pair of
 * quantities, and multiplied out by a loop of {@link Products}.
 */
final class ChainRule {
  /** A program, and the patterns of those derivatives that it computes. */
  record Result(Program program, SparsityPattern jacobian, SparsityPattern hessian) {}

  private final Equations equations;
  private final Cells cells;
  private final Cells.Matrix gradients;
  private final Cells.Matrix hessian;
  private final List<Draft> drafts = new ArrayList<>();
  private final int values;
  private int weights;

  /** Whether a slope in an intermediate may be infinite, or hide one that is. */
  private boolean singular;

  private ChainRule(Equations equations) {
    this.equations = equations;
    cells = new Cells(equations.subject());
    values = cells.allocate(equations.quantities() + equations.results());
    gradients = cells.matrix();
    hessian = cells.matrix();
  }

  static Result compile(Equations equations, List<Block> blocks, Order order) {
    ChainRule rule = new ChainRule(equations);
    for (Block block : blocks) {
      rule.forward(block, order != Order.VALUES, 0);
    }
    if (order == Order.HESSIAN) {
      rule.backward(blocks);
    }
    return rule.layOut(order == Order.HESSIAN);
  }

  /**
   * Compiles the values, the Jacobian's columns from one on, and in the Hessian's place the one row
   * that is the weighted sum's gradient in the columns before. Returns nothing if an infinite slope
   * would be handed to an intermediate, which only the forward sweep can guard.
   */
  static Optional<Result> adjoint(Equations equations, List<Block> blocks, int columns) {
    ChainRule rule = new ChainRule(equations);
    for (Block block : blocks) {
      rule.forward(block, true, columns);
    }
    if (rule.singular) {
      return Optional.empty();
    }
    rule.pullBack(blocks, columns);
    return Optional.of(rule.layOut(true));
  }

  /** Adds a block's values, and if wanted their slopes in the points from one on. */
  private void forward(Block block, boolean differentiate, int first) {
    Draft draft = Draft.over(block, block.loads());
    drafts.add(draft);
    Cells.Matrix slopes = cells.matrix();
    Products products = new Products();
    for (Output output : block.outputs()) {
      int[] targets = cellsOf(output.targets(), values);
      draft.add(output.node(), targets);
      if (!differentiate) {
        continue;
      }
      for (var slope : block.derivatives().gradient(output.node()).entrySet()) {
        int[] by = block.loads().get(slope.getKey());
        boolean direct = isPoint(by[0]);
        Node node = block.graph().node(slope.getValue());
        singular |= !direct && (node.isSingular() || node.isGated());
        if (first > 0
            && Arrays.stream(by).noneMatch(q -> direct ? q > first : !gradients.row(q).isEmpty())) {
          continue;
        }
        int[] entries = table(block);
        for (int i = 0; i < entries.length; i++) {
          entries[i] =
              !direct
                  ? slopes.cell(targets[i], by[i])
                  : by[i] > first ? gradients.cell(targets[i], by[i] - 1) : unused();
        }
        draft.add(slope.getValue(), entries);
        if (!direct) {
          products.expect(node);
        }
      }
    }
    for (int target : slopes.rows()) {
      for (int intermediate : slopes.row(target).keySet()) {
        cells.spend(3L * gradients.row(intermediate).size());
      }
    }
    for (int target : slopes.rows()) {
      for (var slope : slopes.row(target).entrySet()) {
        for (var entry : gradients.row(slope.getKey()).entrySet()) {
          products.add(gradients.cell(target, entry.getKey()), slope.getValue(), entry.getValue());
        }
      }
    }
    products.appendTo(drafts, equations.subject());
  }

  private void backward(List<Block> blocks) {
    weights = cells.allocate(equations.quantities() + equations.results());
    Cells.Matrix curvatures = cells.matrix();
    Products products = new Products();
    for (int k = blocks.size() - 1; k >= 0; k--) {
      Block block = blocks.get(k);
      Draft draft = Draft.over(block, new ArrayList<>(block.loads()));
      drafts.add(draft);
      for (var slope : weightedSlopes(block, draft).entrySet()) {
        int[] first = block.loads().get(slope.getKey());
        if (!isPoint(first[0])) {
          draft.add(slope.getValue(), cellsOf(first, weights));
        }
        var row = block.derivatives().gradient(slope.getValue()).tailMap(slope.getKey());
        for (var curvature : row.entrySet()) {
          int[] second = block.loads().get(curvature.getKey());
          int[] entries = table(block);
          boolean direct = isPoint(first[0]) && isPoint(second[0]);
          for (int i = 0; i < entries.length; i++) {
            entries[i] =
                direct
                    ? hessian.symmetricCell(first[i] - 1, second[i] - 1)
                    : curvatures.symmetricCell(first[i], second[i]);
          }
          draft.add(curvature.getValue(), entries);
          if (!direct) {
            products.expect(block.graph().node(curvature.getValue()));
          }
        }
      }
    }
    multiplyOut(curvatures, products);
  }

  /** The backward sweep without its curvature, and with the points' weights kept. */
  private void pullBack(List<Block> blocks, int columns) {
    weights = cells.allocate(equations.quantities() + equations.results());
    for (int column = 0; column < columns; column++) {
      hessian.cell(0, column);
    }
    for (int k = blocks.size() - 1; k >= 0; k--) {
      Block block = blocks.get(k);
      Draft draft = Draft.over(block, new ArrayList<>(block.loads()));
      drafts.add(draft);
      for (var slope : weightedSlopes(block, draft).entrySet()) {
        int[] by = block.loads().get(slope.getKey());
        if (!isPoint(by[0])) {
          draft.add(slope.getValue(), cellsOf(by, weights));
        } else if (Arrays.stream(by).anyMatch(q -> q <= columns)) {
          int[] entries = table(block);
          Arrays.setAll(entries, i -> by[i] <= columns ? hessian.cell(0, by[i] - 1) : unused());
          draft.add(slope.getValue(), entries);
        }
      }
    }
  }

  /** Returns a cell for an instance's part that is not wanted, where others of its loop are. */
  private int unused() {
    return cells.allocate(1);
  }

  /** Returns dL/dc by column, with the weights as new leaves of the draft. */
  private Map<Integer, Integer> weightedSlopes(Block block, Draft draft) {
    Map<Integer, Integer> slopes = new TreeMap<>();
    for (Output output : block.outputs()) {
      int weight = draft.load(cellsOf(output.targets(), weights));
      for (var slope : block.derivatives().gradient(output.node()).entrySet()) {
        int term = block.derivatives().scaled(slope.getValue(), weight);
        int earlier = slopes.getOrDefault(slope.getKey(), Graph.ZERO);
        slopes.put(slope.getKey(), block.graph().apply(Operation.ADD, earlier, term));
      }
    }
    return slopes;
  }

  /** Adds h (Dc' Dd + Dd' Dc) for each pair c < d with curvature h, and h Dc' Dc for c = d. */
  private void multiplyOut(Cells.Matrix curvatures, Products products) {
    for (int c : curvatures.rows()) {
      for (int d : curvatures.row(c).keySet()) {
        cells.spend(
            (c == d ? 2L : 4L)
                * (isPoint(c) ? 1 : gradients.row(c).size())
                * gradients.row(d).size());
      }
    }
    int one = cells.allocate(1);
    Draft unit = new Draft(1, new Graph(""), List.of(), List.of(), new ArrayList<>());
    unit.add(Graph.ONE, new int[] {one});
    drafts.add(unit);
    for (int c : curvatures.rows()) {
      Map<Integer, Integer> left = isPoint(c) ? Map.of(c - 1, one) : gradients.row(c);
      for (var curvature : curvatures.row(c).entrySet()) {
        int d = curvature.getKey();
        Map<Integer, Integer> right = gradients.row(d);

        for (var a : left.entrySet()) {
          for (var b : right.entrySet()) {
            int order = Integer.compare(a.getKey(), b.getKey());
            int times = c == d ? (order <= 0 ? 1 : 0) : (order == 0 ? 2 : 1);
            for (int k = 0; k < times; k++) {
              int entry = hessian.symmetricCell(a.getKey(), b.getKey());
              products.add(entry, curvature.getValue(), a.getValue(), b.getValue());
            }
          }
        }
      }
    }
    products.appendTo(drafts, equations.subject());
  }

  private Result layOut(boolean weighted) {
    IntList listed = new IntList();
    appendRange(listed, 0, equations.firstIntermediate());
    int weightSlot = listed.size();
    if (weighted) {
      appendRange(listed, weights + equations.quantities(), equations.results());
    }
    int valueSlot = listed.size();
    appendRange(listed, values + equations.quantities(), equations.results());
    int jacobianSlot = listed.size();
    SparsityPattern first = gradients.pattern(values + equations.quantities(), listed);
    int hessianSlot = listed.size();
    SparsityPattern second = hessian.pattern(0, listed);
    var layout =
        new Program.Layout(
            1,
            1 + equations.points(),
            weightSlot,
            valueSlot,
            jacobianSlot,
            hessianSlot,
            listed.size());
    Program program = Assembler.assemble(drafts, cells.count(), listed.toArray(), layout);
    return new Result(program, first, second);
  }

  private static void appendRange(IntList list, int first, int count) {
    for (int k = 0; k < count; k++) {
      list.add(first + k);
    }
  }

  private boolean isPoint(int quantity) {
    return quantity <= equations.points();
  }

  private int[] table(Block block) {
    cells.spend(block.size());
    return new int[block.size()];
  }

  /** Returns the cells of targets, in a range with a cell for each quantity and each result. */
  private int[] cellsOf(int[] targets, int first) {
    int[] found = new int[targets.length];
    for (int i = 0; i < found.length; i++) {
      found[i] = first + (targets[i] >= 0 ? targets[i] : equations.quantities() + ~targets[i]);
    }
    return found;
  }
}
