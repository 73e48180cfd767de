package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import org.mortensen.internal.model.Instruction.Apply;
import org.mortensen.internal.model.Instruction.Constant;
import org.mortensen.internal.model.Instruction.Literal;
import org.mortensen.internal.model.Instruction.Load;
import org.mortensen.internal.model.Instruction.Store;
import org.mortensen.internal.model.expression.Operation;

/**
 * Applies the addition theorems to sines and cosines of sums and differences, where many instances
 * of a loop share few angles. All pairs of N oscillators then take 2 N such calls, not 2 N^2.
 */
final class AngleSums {
  /** A call costs about ten products, so sharing each angle among this many instances pays. */
  private static final int FEWEST_USES = 3;

  /** The registers of an angle's sine and cosine. */
  private record Angle(int sine, int cosine) {}

  private final Loop loop;
  private final int firstFree;
  private final List<Instruction> body = new ArrayList<>();
  private final List<IntUnaryOperator> slots = new ArrayList<>();
  private final List<IntToDoubleFunction> constants = new ArrayList<>();
  private final Map<Integer, Angle> angles = new HashMap<>();

  /** For the slot of each shared angle, that of its sine. The cosine's is the next. */
  private final Map<Integer, Integer> sines = new LinkedHashMap<>();

  private AngleSums(Loop loop, int firstFree) {
    this.loop = loop;
    this.firstFree = firstFree;
  }

  /** Returns a program with the same results, up to rounding. */
  static Program expanded(Program program) {
    List<Loop> loops = new ArrayList<>();
    int size = program.slots();
    for (Loop loop : program.loops()) {
      AngleSums sums = new AngleSums(loop, size);
      Loop expanded = loop.instances() < FEWEST_USES ? loop : sums.expand();
      if (sums.sines.isEmpty() || FEWEST_USES * sums.sines.size() > loop.instances()) {
        loops.add(loop);
      } else {
        loops.addAll(List.of(sums.table(), expanded));
        size += 2 * sums.sines.size();
      }
    }
    return new Program(
        program.layout(), size, program.presetSlots(), program.presetValues(), loops);
  }

  private Loop expand() {
    int[] renamed = new int[loop.body().size()];
    for (int k = 0; k < renamed.length; k++) {
      Instruction step = loop.body().get(k);
      if (step instanceof Apply apply) {
        Operation operation = apply.operation();
        boolean sine = operation == Operation.SIN;
        if ((sine || operation == Operation.COS) && isSum(apply.a())) {
          renamed[k] = sine ? angle(apply.a()).sine : angle(apply.a()).cosine;
          continue;
        }
        step = new Apply(operation, renamed[apply.a()], renamed[apply.b()]);
      } else if (step instanceof Store store) {
        step = new Store(store.column(), renamed[store.register()], store.accumulate());
      }
      renamed[k] = emit(step);
    }
    return slots.isEmpty() ? loop : widened();
  }

  private Loop widened() {
    int old = loop.slotColumns();
    int width = old + slots.size();
    int[] allSlots = new int[loop.instances() * width];
    Arrays.setAll(
        allSlots,
        at ->
            at % width < old
                ? loop.slots()[at / width * old + at % width]
                : slots.get(at % width - old).applyAsInt(at / width));
    int known = loop.constantColumns();
    int count = known + constants.size();
    double[] allConstants = new double[loop.instances() * count];
    Arrays.setAll(
        allConstants,
        at ->
            at % count < known
                ? loop.constants()[at / count * known + at % count]
                : constants.get(at % count - known).applyAsDouble(at / count));
    return new Loop(loop.instances(), List.copyOf(body), width, allSlots, count, allConstants);
  }

  /** Returns the loop that writes the sine and cosine of each shared angle. */
  private Loop table() {
    List<Instruction> steps =
        List.of(
            new Load(0),
            new Apply(Operation.SIN, 0, 0),
            new Apply(Operation.COS, 0, 0),
            new Store(1, 1, false),
            new Store(2, 2, false));
    int[] places =
        sines.entrySet().stream()
            .flatMapToInt(
                e -> Arrays.stream(new int[] {e.getKey(), e.getValue(), e.getValue() + 1}))
            .toArray();
    return new Loop(sines.size(), steps, 3, places, 0, new double[0]);
  }

  /** Returns whether a register only adds and subtracts slots and numbers. */
  private boolean isSum(int register) {
    return !(loop.body().get(register) instanceof Apply apply)
        || ((apply.operation() == Operation.ADD || apply.operation() == Operation.SUBTRACT)
            && isSum(apply.a())
            && isSum(apply.b()));
  }

  private Angle angle(int register) {
    Angle angle = angles.get(register);
    if (angle == null) {
      Instruction step = loop.body().get(register);
      angle =
          step instanceof Apply apply
              ? combined(apply)
              : new Angle(leaf(step, Math::sin, 0), leaf(step, Math::cos, 1));
      angles.put(register, angle);
    }
    return angle;
  }

  private Angle combined(Apply sum) {
    Angle a = angle(sum.a());
    Angle b = angle(sum.b());
    Operation opposite = sum.operation() == Operation.ADD ? Operation.SUBTRACT : Operation.ADD;
    return new Angle(
        emit(new Apply(sum.operation(), product(a.sine, b.cosine), product(a.cosine, b.sine))),
        emit(new Apply(opposite, product(a.cosine, b.cosine), product(a.sine, b.sine))));
  }

  private int leaf(Instruction step, DoubleUnaryOperator function, int offset) {
    if (step instanceof Literal literal) {
      return emit(new Literal(function.applyAsDouble(literal.value())));
    }
    if (step instanceof Constant constant) {
      int stride = loop.constantColumns();
      constants.add(i -> function.applyAsDouble(loop.constants()[i * stride + constant.column()]));
      return emit(new Constant(stride + constants.size() - 1));
    }
    int column = ((Load) step).column();
    slots.add(i -> sineOf(loop.slots()[i * loop.slotColumns() + column]) + offset);
    return emit(new Load(loop.slotColumns() + slots.size() - 1));
  }

  private int sineOf(int slot) {
    int next = firstFree + 2 * sines.size();
    return sines.computeIfAbsent(slot, unused -> next);
  }

  private int product(int a, int b) {
    return emit(new Apply(Operation.MULTIPLY, a, b));
  }

  private int emit(Instruction step) {
    body.add(step);
    return body.size() - 1;
  }
}
