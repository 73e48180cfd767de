package org.mortensen.internal.model;

import java.util.Arrays;
import java.util.List;

/**
 * The evaluation of a {@link Model} at one point, as loops over a flat memory of numbered slots.
 * Families and sums stay loops, so the code is short however large the model is. It holds no name
 * from the problem file.
 *
 * <p>To run it, write the presets (once is enough: no loop stores to them), write the arguments,
 * and run the loops in order. The rest of the memory may hold anything: the first store to a slot
 * never accumulates, and the arguments are never stored to. Afterwards every result is in its slot.
 *
 * @param slots the size of the memory; those from {@link Layout#scratch()} on are intermediate
 * @param presetSlots the results and intermediates that are constant
 * @param presetValues their values
 */
public record Program(
    Layout layout, int slots, int[] presetSlots, double[] presetValues, List<Loop> loops) {

  /** The slot of the argument t. */
  public static final int TIME = 0;

  public boolean readsTime() {
    return reads(TIME);
  }

  public boolean readsInput(int input) {
    return reads(layout.inputs() + input);
  }

  private boolean reads(int slot) {
    return loops.stream().flatMapToInt(l -> Arrays.stream(l.slots())).anyMatch(s -> s == slot);
  }

  /**
   * The first slot of each array of {@link Evaluator}. Each ends where the next begins, and is
   * empty if the program's {@link Order} does not use it.
   */
  public record Layout(
      int point, int inputs, int weights, int values, int jacobian, int hessian, int scratch) {}
}
