package org.mortensen.internal.cuda.source;

import java.util.Locale;
import java.util.function.IntFunction;
import org.mortensen.internal.model.Instruction;
import org.mortensen.internal.model.Loop;
import org.mortensen.internal.model.Program;
import org.mortensen.internal.model.expression.Operation;

/**
 * A model's {@link Program} as a CUDA struct whose {@code run} works on a memory of slots. The text
 * is made of numbers and fixed words alone: a program holds no name from the problem file.
 *
 * <p>NVRTC fuses a product with a sum unless both are written as intrinsics. A model must round as
 * it does on the CPU: fused, 1 - 0.2*t is negative at t = 5, which a root, a floor or a comparison
 * turns into a different result. The solver around the model is left free to fuse.
 */
final class ProgramSource {
  private final String name;
  private final boolean unrolled;
  private final StringBuilder tables = new StringBuilder();
  private final StringBuilder code = new StringBuilder();
  private int tableCount;

  private ProgramSource(String name, boolean unrolled) {
    this.name = name;
    this.unrolled = unrolled;
  }

  /**
   * Returns the struct's definition.
   *
   * @param unrolled whether to write out every instance, so that slots can live in registers;
   *     otherwise families and sums stay loops over tables
   */
  static String of(String name, Program program, boolean unrolled) {
    ProgramSource source = new ProgramSource(name, unrolled);
    source.presets(program);
    program.loops().forEach(source::loop);
    Program.Layout at = program.layout();
    return """
        %sstruct %s {
          static constexpr int POINT = %s, INPUTS = %s, WEIGHTS = %s;
          static constexpr int VALUES = %s, JACOBIAN = %s, HESSIAN = %s;

          template <class Slots>
          __device__ __forceinline__ static void run(Slots& m) {
        %s  }
        };
        """
        .formatted(
            source.tables,
            name,
            at.point(),
            at.inputs(),
            at.weights(),
            at.values(),
            at.jacobian(),
            at.hessian(),
            source.code);
  }

  private void presets(Program program) {
    int[] slots = program.presetSlots();
    if (unrolled) {
      for (int i = 0; i < slots.length; i++) {
        line("m[" + slots[i] + "] = " + CudaText.number(program.presetValues()[i]) + ";");
      }
    } else if (slots.length > 0) {
      line(
          "ROLLED for (int i = 0; i < %s; i++) m[%s[i]] = __longlong_as_double(%s[i]);"
              .formatted(slots.length, table(slots), table(program.presetValues())));
    }
  }

  private void loop(Loop loop) {
    if (unrolled || loop.instances() == 1) {
      for (int i = 0; i < loop.instances(); i++) {
        int instance = i;
        line("{");
        body(
            loop,
            column -> Integer.toString(loop.slots()[instance * loop.slotColumns() + column]),
            column ->
                CudaText.number(loop.constants()[instance * loop.constantColumns() + column]));
      }
      return;
    }
    String slots = table(loop.slots()) + "[i * " + loop.slotColumns() + " + ";
    String constants =
        loop.constantColumns() == 0
            ? ""
            : table(loop.constants()) + "[i * " + loop.constantColumns() + " + ";
    line("ROLLED for (int i = 0; i < " + loop.instances() + "; i++) {");
    body(
        loop,
        column -> slots + column + "]",
        column -> "__longlong_as_double(" + constants + column + "])");
  }

  private void body(Loop loop, IntFunction<String> slot, IntFunction<String> constant) {
    for (int k = 0; k < loop.body().size(); k++) {
      Instruction instruction = loop.body().get(k);
      if (instruction instanceof Instruction.Store store) {
        String target = "m[" + slot.apply(store.column()) + "]";
        String stored = "r" + store.register();
        String result = store.accumulate() ? expression(Operation.ADD, target, stored) : stored;
        line("  " + target + " = " + result + ";");
      } else {
        line("  const double r" + k + " = " + value(instruction, slot, constant) + ";");
      }
    }
    line("}");
  }

  private static String value(
      Instruction instruction, IntFunction<String> slot, IntFunction<String> constant) {
    if (instruction instanceof Instruction.Literal literal) {
      return CudaText.number(literal.value());
    }
    if (instruction instanceof Instruction.Constant column) {
      return constant.apply(column.column());
    }
    if (instruction instanceof Instruction.Load load) {
      return "m[" + slot.apply(load.column()) + "]";
    }
    Instruction.Apply apply = (Instruction.Apply) instruction;
    return expression(apply.operation(), "r" + apply.a(), "r" + apply.b());
  }

  /** It has no default, so that a new operation does not compile until it has a form here. */
  private static String expression(Operation operation, String a, String b) {
    String arguments = "(" + (operation.arity() == 1 ? a : a + ", " + b) + ")";
    return switch (operation) {
      case ADD -> "__dadd_rn" + arguments;
      case SUBTRACT -> "__dsub_rn" + arguments;
      case MULTIPLY -> "__dmul_rn" + arguments;
      case DIVIDE -> a + " / " + b;
      case NEGATE -> "-" + a;
      case LESS -> a + " < " + b + " ? 1.0 : 0.0";
      case POWER -> "pow" + arguments;
      case MIN -> "smaller" + arguments;
      case MAX -> "larger" + arguments;
      case MOD -> "modulo" + arguments;
      case ABS -> "fabs" + arguments;
      case SIGN -> "sign_of" + arguments;
      case GUARDED_PRODUCT,
          ATAN2,
          FLOOR,
          SQRT,
          CBRT,
          EXP,
          EXPM1,
          LOG,
          LOG1P,
          SIN,
          COS,
          TAN,
          ASIN,
          ACOS,
          ATAN,
          SINH,
          COSH,
          TANH,
          ASINH,
          ACOSH,
          ATANH,
          ERF ->
          operation.name().toLowerCase(Locale.ROOT) + arguments;
    };
  }

  private String table(int[] values) {
    String table = name + "_table" + tableCount++;
    tables.append(CudaText.table(table, values));
    return table;
  }

  private String table(double[] values) {
    String table = name + "_table" + tableCount++;
    tables.append(CudaText.table(table, values));
    return table;
  }

  private void line(String text) {
    code.append("    ").append(text).append('\n');
  }
}
