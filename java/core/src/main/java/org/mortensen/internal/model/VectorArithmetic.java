package org.mortensen.internal.model;

import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.SWAP;

import java.util.Map;
import org.mortensen.internal.model.expression.Operation;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Values that are vectors of the Vector API, with only the operations that round as in Java. */
record VectorArithmetic(int width) implements Arithmetic {
  private static final String CLASS = "jdk/incubator/vector/DoubleVector";
  private static final String VALUE = "L" + CLASS + ";";
  private static final String OPERAND = "Ljdk/incubator/vector/Vector;";
  private static final String SPECIES = "Ljdk/incubator/vector/VectorSpecies;";

  private static final Map<Operation, String> METHODS =
      Map.of(
          Operation.ADD, "add",
          Operation.SUBTRACT, "sub",
          Operation.MULTIPLY, "mul",
          Operation.DIVIDE, "div",
          Operation.NEGATE, "neg",
          Operation.SQRT, "sqrt");

  /** Returns whether it has all of a loop's operations. */
  static boolean serves(Loop loop) {
    return loop.body().stream()
        .allMatch(
            step ->
                !(step instanceof Instruction.Apply apply)
                    || METHODS.containsKey(apply.operation()));
  }

  @Override
  public Type type() {
    return Type.getObjectType(CLASS);
  }

  @Override
  public void spread(MethodVisitor code, Runnable number) {
    pushSpecies(code);
    number.run();
    code.visitMethodInsn(INVOKESTATIC, CLASS, "broadcast", "(" + SPECIES + "D)" + VALUE, false);
    narrow(code);
  }

  @Override
  public void load(MethodVisitor code, Runnable place) {
    pushSpecies(code);
    place.run();
    code.visitMethodInsn(INVOKESTATIC, CLASS, "fromArray", "(" + SPECIES + "[DI)" + VALUE, false);
    narrow(code);
  }

  @Override
  public void store(MethodVisitor code, Runnable place, Runnable value, boolean accumulate) {
    if (accumulate) {
      load(code, place);
    }
    value.run();
    if (accumulate) {
      operate(code, Operation.ADD);
    }
    place.run();
    code.visitMethodInsn(INVOKEVIRTUAL, CLASS, "intoArray", "([DI)V", false);
  }

  @Override
  public void operate(MethodVisitor code, Operation operation) {
    String arguments = operation.arity() == 1 ? "()" : "(" + OPERAND + ")";
    code.visitMethodInsn(INVOKEVIRTUAL, CLASS, METHODS.get(operation), arguments + VALUE, false);
    narrow(code);
  }

  /**
   * Casts to the species' own class, which is not public. Without that JDK 17 relies on type
   * profiles, and where one is missing, the vector goes through the heap.
   */
  private void narrow(MethodVisitor code) {
    pushSpecies(code);
    code.visitMethodInsn(
        INVOKEINTERFACE,
        "jdk/incubator/vector/VectorSpecies",
        "vectorType",
        "()Ljava/lang/Class;",
        true);
    code.visitInsn(SWAP);
    code.visitMethodInsn(
        INVOKEVIRTUAL, "java/lang/Class", "cast", "(Ljava/lang/Object;)Ljava/lang/Object;", false);
    code.visitTypeInsn(CHECKCAST, CLASS);
  }

  private void pushSpecies(MethodVisitor code) {
    code.visitFieldInsn(GETSTATIC, CLASS, "SPECIES_" + Double.SIZE * width, SPECIES);
  }
}
