package org.mortensen.internal.model;

import org.mortensen.internal.model.expression.Operation;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** The bytecode of a kernel's values, each of which holds one lane or several. */
interface Arithmetic {
  /** Returns the lanes in a value. */
  int width();

  Type type();

  /** Pushes a value with the same number in each lane, given code that pushes the number. */
  void spread(MethodVisitor code, Runnable number);

  /** Pushes the value at a place, given code that pushes a row and a lane. */
  void load(MethodVisitor code, Runnable place);

  /** Writes a value at such a place, or adds it there. */
  void store(MethodVisitor code, Runnable place, Runnable value, boolean accumulate);

  /** Applies an operation to the top of the stack. */
  void operate(MethodVisitor code, Operation operation);
}
