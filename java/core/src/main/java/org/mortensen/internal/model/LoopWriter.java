package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.List;

/** Writes a {@link Loop} step by step. Each step returns its register. */
final class LoopWriter {
  private final int instances;
  private final List<Instruction> body = new ArrayList<>();
  private final List<int[]> slots = new ArrayList<>();
  private final List<double[]> constants = new ArrayList<>();

  LoopWriter(int instances) {
    this.instances = instances;
  }

  int size() {
    return body.size();
  }

  int append(Instruction instruction) {
    body.add(instruction);
    return body.size() - 1;
  }

  int constant(double[] column) {
    constants.add(column);
    return append(new Instruction.Constant(constants.size() - 1));
  }

  int load(int[] column) {
    slots.add(column);
    return append(new Instruction.Load(slots.size() - 1));
  }

  void store(int[] column, int register, boolean accumulate) {
    slots.add(column);
    append(new Instruction.Store(slots.size() - 1, register, accumulate));
  }

  Loop loop() {
    int[] slotTable = new int[instances * slots.size()];
    for (int c = 0; c < slots.size(); c++) {
      int[] column = slots.get(c);
      for (int i = 0; i < instances; i++) {
        slotTable[i * slots.size() + c] = column[i];
      }
    }
    double[] constantTable = new double[instances * constants.size()];
    for (int c = 0; c < constants.size(); c++) {
      double[] column = constants.get(c);
      for (int i = 0; i < instances; i++) {
        constantTable[i * constants.size() + c] = column[i];
      }
    }
    return new Loop(
        instances, List.copyOf(body), slots.size(), slotTable, constants.size(), constantTable);
  }
}
