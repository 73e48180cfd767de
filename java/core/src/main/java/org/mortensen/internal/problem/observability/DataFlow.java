package org.mortensen.internal.problem.observability;

import java.util.BitSet;
import java.util.List;
import org.mortensen.internal.model.Instruction;
import org.mortensen.internal.model.Loop;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.Program;

/**
 * Follows the values of a model backwards through its program. Unlike the Jacobian's pattern, this
 * also passes through operations whose derivative is 0.
 */
final class DataFlow {
  private DataFlow() {}

  /** Returns the states from which a chain of equations leads to an output. */
  static BitSet reachOutputs(Model model) {
    Program program = model.program(Order.VALUES);
    int point = program.layout().point();
    int rates = program.layout().values();
    int states = model.states();
    BitSet needed = new BitSet();
    needed.set(rates + states, rates + states + model.outputs());
    // Each pass adds the rates of the states that the pass before it has reached.
    for (int known = -1; known < needed.cardinality(); ) {
      known = needed.cardinality();
      for (int k = program.loops().size() - 1; k >= 0; k--) {
        addOperands(program.loops().get(k), needed);
      }
      needed.get(point, point + states).stream().forEach(i -> needed.set(rates + i));
    }
    return needed.get(point, point + states);
  }

  private static void addOperands(Loop loop, BitSet needed) {
    List<Instruction> body = loop.body();
    BitSet registers = new BitSet();
    for (int instance = 0; instance < loop.instances(); instance++) {
      int first = instance * loop.slotColumns();
      registers.clear();
      for (int k = body.size() - 1; k >= 0; k--) {
        Instruction step = body.get(k);
        if (step instanceof Instruction.Store store
            && needed.get(loop.slots()[first + store.column()])) {
          registers.set(store.register());
        } else if (step instanceof Instruction.Apply apply && registers.get(k)) {
          registers.set(apply.a());
          registers.set(apply.b());
        } else if (step instanceof Instruction.Load load && registers.get(k)) {
          needed.set(loop.slots()[first + load.column()]);
        }
      }
    }
  }
}
