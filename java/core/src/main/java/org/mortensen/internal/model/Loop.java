package org.mortensen.internal.model;

import java.util.List;

/**
 * Straight-line code that runs once for each instance, such as each member of a family or each term
 * of a sum. Instances run in order, and several may add to one slot. No loop loads a slot that it
 * stores.
 *
 * @param instances at least 1; the equations outside families make a loop with a single instance
 * @param slots the slot numbers, at [instance * slotColumns + column]
 * @param constants the numbers that differ by instance, at [instance * constantColumns + column]
 */
public record Loop(
    int instances,
    List<Instruction> body,
    int slotColumns,
    int[] slots,
    int constantColumns,
    double[] constants) {}
