package org.mortensen.internal.model;

import org.mortensen.internal.model.expression.Operation;

/**
 * One step of a {@link Loop}'s body. Step k defines register k, except that a store defines none,
 * and reads only earlier registers.
 */
public sealed interface Instruction {
  /** A number, the same in every instance. It may be infinite or NaN. */
  record Literal(double value) implements Instruction {}

  /** The instance's entry in a column of {@link Loop#constants()}. */
  record Constant(int column) implements Instruction {}

  /** The content of the slot that the instance has in a column of {@link Loop#slots()}. */
  record Load(int column) implements Instruction {}

  /** An operation on registers a and b. With a single argument, b equals a. */
  record Apply(Operation operation, int a, int b) implements Instruction {}

  /** Writes or adds a register to the slot that the instance has in a column of slots. */
  record Store(int column, int register, boolean accumulate) implements Instruction {}
}
