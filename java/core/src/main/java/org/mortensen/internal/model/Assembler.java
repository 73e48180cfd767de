package org.mortensen.internal.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.mortensen.internal.model.Draft.Addition;
import org.mortensen.internal.model.expression.Graph;
import org.mortensen.internal.model.expression.Node;
import org.mortensen.internal.model.expression.Scope;

/**
 * Turns {@link Draft}s into a {@link Program}. Constant additions are done here, once. A cell's
 * first addition becomes a plain store where it can, and a first loop resets the other cells.
 */
final class Assembler {
  private final int[] slotOf;
  private final double[] initial;
  private final BitSet written = new BitSet();
  private final int[] visits;
  private final IntList resets = new IntList();
  private final IntList cellOf = new IntList();

  private Assembler(int cells, int[] listed) {
    slotOf = new int[cells];
    Arrays.fill(slotOf, -1);
    initial = new double[cells];
    visits = new int[cells];
    slots(listed);
  }

  /** Assembles a program whose first slots are the listed cells. */
  static Program assemble(List<Draft> drafts, int cells, int[] listed, Program.Layout layout) {
    Assembler assembler = new Assembler(cells, listed);
    for (Draft draft : drafts) {
      assembler.addConstants(draft);
    }
    List<Loop> loops = new ArrayList<>();
    for (Draft draft : drafts) {
      assembler.loop(draft).ifPresent(loops::add);
    }
    if (assembler.resets.size() > 0) {
      loops.add(0, assembler.resetLoop());
    }
    int[] cellOf = assembler.cellOf.toArray();
    IntList presets = new IntList();
    for (int slot = layout.values(); slot < cellOf.length; slot++) {
      if (!assembler.written.get(cellOf[slot])) {
        presets.add(slot);
      }
    }
    int[] presetSlots = presets.toArray();
    double[] presetValues = Scope.gather(assembler.initial, Scope.gather(cellOf, presetSlots));
    return new Program(layout, cellOf.length, presetSlots, presetValues, List.copyOf(loops));
  }

  private void addConstants(Draft draft) {
    Graph graph = draft.graph();
    List<Addition> constant = new ArrayList<>();
    BitSet roots = new BitSet();
    for (Addition addition : draft.additions()) {
      if (!graph.node(addition.node()).varies()) {
        constant.add(addition);
        roots.set(addition.node());
      }
    }
    int[] needed = graph.reachable(roots).stream().toArray();
    double[] values = new double[roots.length()];
    for (int i = 0; i < draft.size() && needed.length > 0; i++) {
      for (int number : needed) {
        Node node = graph.node(number);
        values[number] =
            switch (node.kind()) {
              case LITERAL -> node.value();
              case APPLICATION -> node.operation().apply(values[node.a()], values[node.b()]);
              default -> draft.constants().get(node.a())[i];
            };
      }
      for (Addition addition : constant) {
        initial[addition.cells()[i]] += values[addition.node()];
      }
    }
  }

  private Optional<Loop> loop(Draft draft) {
    List<Addition> varying = new ArrayList<>();
    for (Addition addition : draft.additions()) {
      if (draft.graph().node(addition.node()).varies()) {
        varying.add(addition);
        for (int cell : addition.cells()) {
          visits[cell]++;
        }
      }
    }
    LoopWriter writer = new LoopWriter(draft.size());
    Map<Integer, Integer> registers = new HashMap<>();
    for (Addition addition : varying) {
      int register = emit(addition.node(), draft, writer, registers);
      writer.store(slots(addition.cells()), register, accumulates(addition.cells()));
    }
    return varying.isEmpty() ? Optional.empty() : Optional.of(writer.loop());
  }

  /** Decides whether an addition must keep what its cells hold, and has them reset if so. */
  private boolean accumulates(int[] cells) {
    boolean accumulates = false;
    for (int cell : cells) {
      accumulates |= visits[cell] > 1 || initial[cell] != 0;
    }
    for (int cell : cells) {
      if (accumulates && !written.get(cell)) {
        resets.add(cell);
      }
      written.set(cell);
    }
    return accumulates;
  }

  /** Emits what a node still needs, depth first, which keeps few registers alive. */
  private int emit(int root, Draft draft, LoopWriter writer, Map<Integer, Integer> registers) {
    Deque<Integer> pending = new ArrayDeque<>();
    pending.push(root);
    while (!pending.isEmpty()) {
      int number = pending.element();
      Node node = draft.graph().node(number);
      Integer a = registers.get(node.a());
      Integer b = registers.get(node.b());
      if (registers.containsKey(number)) {
        pending.pop();
      } else if (node.kind() != Node.Kind.APPLICATION) {
        registers.put(number, leaf(node, draft, writer));
      } else if (a == null || b == null) {
        pending.push(a == null ? node.a() : node.b());
      } else {
        registers.put(number, writer.append(new Instruction.Apply(node.operation(), a, b)));
      }
    }
    return Objects.requireNonNull(registers.get(root));
  }

  private int leaf(Node node, Draft draft, LoopWriter writer) {
    return switch (node.kind()) {
      case LITERAL -> writer.append(new Instruction.Literal(node.value()));
      case CONSTANT -> writer.constant(draft.constants().get(node.a()));
      default -> writer.load(slots(draft.loads().get(node.a())));
    };
  }

  private Loop resetLoop() {
    int[] cells = resets.toArray();
    LoopWriter writer = new LoopWriter(cells.length);
    writer.store(slots(cells), writer.constant(Scope.gather(initial, cells)), false);
    return writer.loop();
  }

  /** Returns the cells' slots. A cell gets one when it is first used. */
  private int[] slots(int[] cells) {
    for (int cell : cells) {
      if (slotOf[cell] < 0) {
        slotOf[cell] = cellOf.size();
        cellOf.add(cell);
      }
    }
    return Scope.gather(slotOf, cells);
  }
}
