package org.mortensen.internal.model;

import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.model.Instruction.Apply;
import org.mortensen.internal.model.Instruction.Constant;
import org.mortensen.internal.model.Instruction.Literal;
import org.mortensen.internal.model.Instruction.Load;
import org.mortensen.internal.model.Instruction.Store;
import org.mortensen.internal.support.unroll.Code;
import org.mortensen.internal.support.unroll.Term;

/**
 * The results of a {@link Program} as terms of other generated code, with its loops unrolled. Only
 * what that code uses is computed.
 */
public final class Inlined {
  /** A longer program could not fit a method that HotSpot compiles, even in part. */
  private static final int MOST_STEPS = 4000;

  private final Code code;
  private final Program.Layout layout;
  private final Term[] memory;
  private final Term[] weights;

  /** Takes the arguments of an {@link Evaluator}. The weights are 0 until they are given. */
  public Inlined(Code code, Program program, Term time, Term[] point, Term[] inputs) {
    this.code = code;
    layout = program.layout();
    memory = new Term[program.slots()];
    Arrays.fill(memory, Term.ZERO);
    memory[Program.TIME] = time;
    System.arraycopy(point, 0, memory, layout.point(), point.length);
    System.arraycopy(inputs, 0, memory, layout.inputs(), inputs.length);
    weights = new Term[layout.jacobian() - layout.values()];
    Arrays.fill(weights, Term.ZERO);
    for (int k = 0; k < layout.values() - layout.weights(); k++) {
      int result = k;
      memory[layout.weights() + k] = method -> weights[result].emit(method);
    }
    for (int k = 0; k < program.presetSlots().length; k++) {
      memory[program.presetSlots()[k]] = Term.of(program.presetValues()[k]);
    }
    for (Loop loop : program.loops()) {
      for (int instance = 0; instance < loop.instances(); instance++) {
        run(loop, instance);
      }
    }
  }

  /** Returns whether a program is worth trying to inline. */
  public static boolean isShort(Program program) {
    return program.loops().stream().mapToLong(l -> (long) l.instances() * l.body().size()).sum()
        <= MOST_STEPS;
  }

  private void run(Loop loop, int instance) {
    List<Instruction> body = loop.body();
    Term[] registers = new Term[body.size()];
    int row = instance * loop.slotColumns();
    for (int k = 0; k < registers.length; k++) {
      Instruction instruction = body.get(k);
      if (instruction instanceof Literal literal) {
        registers[k] = Term.of(literal.value());
      } else if (instruction instanceof Constant constant) {
        registers[k] =
            Term.of(loop.constants()[instance * loop.constantColumns() + constant.column()]);
      } else if (instruction instanceof Load load) {
        registers[k] = memory[loop.slots()[row + load.column()]];
      } else if (instruction instanceof Apply apply) {
        registers[k] = code.share(applied(apply, registers[apply.a()], registers[apply.b()]));
      } else if (instruction instanceof Store store) {
        int slot = loop.slots()[row + store.column()];
        Term value = registers[store.register()];
        memory[slot] = store.accumulate() ? code.share(memory[slot].plus(value)) : value;
      }
    }
  }

  private static Term applied(Apply apply, Term a, Term b) {
    return method -> {
      a.emit(method);
      if (apply.operation().arity() == 2) {
        b.emit(method);
      }
      new ScalarArithmetic().operate(method, apply.operation());
    };
  }

  /** Sets the weights of some results in the Hessian, before any of it is written. */
  public void weigh(int first, Term[] values) {
    System.arraycopy(values, 0, weights, first, values.length);
  }

  public Term value(int result) {
    return memory[layout.values() + result];
  }

  public Term jacobian(int entry) {
    return memory[layout.jacobian() + entry];
  }

  public Term hessian(int entry) {
    return memory[layout.hessian() + entry];
  }
}
