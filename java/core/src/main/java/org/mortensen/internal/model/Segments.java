package org.mortensen.internal.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.mortensen.internal.model.Instruction.Apply;
import org.mortensen.internal.model.Instruction.Constant;
import org.mortensen.internal.model.Instruction.Load;
import org.mortensen.internal.model.Instruction.Store;

/**
 * Cuts a loop's body into short ones, since HotSpot compiles no method over 8,000 bytes. One
 * instance runs through all of them before the next starts. What a later segment needs from an
 * earlier one passes through spare slots.
 */
final class Segments {
  /** A step takes at most about 30 bytes, and a segment may end by saving each of its steps. */
  private static final int LONGEST = 120;

  private final Loop loop;
  private final int[] lastUse;
  private final Map<Integer, Integer> saved = new HashMap<>();
  private final Deque<Integer> free = new ArrayDeque<>();
  private final Map<Integer, Integer> registers = new TreeMap<>();
  private final List<Loop> loops = new ArrayList<>();
  private LoopWriter writer;
  private int slots;

  /** Cuts a loop, with spare slots from {@code firstSpare} on. */
  Segments(Loop loop, int firstSpare) {
    this.loop = loop;
    slots = firstSpare;
    writer = new LoopWriter(loop.instances());
    List<Instruction> body = loop.body();
    lastUse = new int[body.size()];
    // A body that stays whole saves nothing.
    if (body.size() <= 2 * LONGEST) {
      loops.add(loop);
      return;
    }
    for (int k = 0; k < body.size(); k++) {
      if (body.get(k) instanceof Apply apply) {
        lastUse[apply.a()] = k;
        lastUse[apply.b()] = k;
      } else if (body.get(k) instanceof Store store) {
        lastUse[store.register()] = k;
      }
    }
    for (int k = 0; k < body.size(); k++) {
      copy(k);
      if (writer.size() >= LONGEST || k == body.size() - 1) {
        endSegment(k);
      }
    }
  }

  List<Loop> loops() {
    return loops;
  }

  /** Returns the size of the memory, spare slots included. */
  int slots() {
    return slots;
  }

  private void copy(int step) {
    Instruction instruction = loop.body().get(step);
    if (instruction instanceof Apply apply) {
      Apply local = new Apply(apply.operation(), fetch(apply.a()), fetch(apply.b()));
      registers.put(step, writer.append(local));
    } else if (instruction instanceof Store store) {
      writer.store(slotColumn(store.column()), fetch(store.register()), store.accumulate());
    }
  }

  /** Returns the segment's register for a step's value. Leaves are simply read again. */
  private int fetch(int step) {
    Integer register = registers.get(step);
    if (register == null) {
      Instruction instruction = loop.body().get(step);
      Integer spare = saved.get(step);
      if (spare != null) {
        register = writer.load(everywhere(spare));
      } else if (instruction instanceof Load load) {
        register = writer.load(slotColumn(load.column()));
      } else if (instruction instanceof Constant constant) {
        double[] column = new double[loop.instances()];
        Arrays.setAll(
            column, i -> loop.constants()[i * loop.constantColumns() + constant.column()]);
        register = writer.constant(column);
      } else {
        register = writer.append(instruction);
      }
      registers.put(step, register);
    }
    return register;
  }

  private void endSegment(int last) {
    List<Integer> released = new ArrayList<>();
    for (Map.Entry<Integer, Integer> entry : registers.entrySet()) {
      int step = entry.getKey();
      if (saved.containsKey(step)) {
        if (lastUse[step] <= last) {
          released.add(saved.remove(step));
        }
      } else if (lastUse[step] > last && loop.body().get(step) instanceof Apply) {
        int spare = free.isEmpty() ? slots++ : free.pop();
        saved.put(step, spare);
        writer.store(everywhere(spare), entry.getValue(), false);
      }
    }
    free.addAll(released);
    loops.add(writer.loop());
    writer = new LoopWriter(loop.instances());
    registers.clear();
  }

  private int[] slotColumn(int column) {
    int[] entries = new int[loop.instances()];
    Arrays.setAll(entries, i -> loop.slots()[i * loop.slotColumns() + column]);
    return entries;
  }

  private int[] everywhere(int slot) {
    int[] entries = new int[loop.instances()];
    Arrays.fill(entries, slot);
    return entries;
  }
}
