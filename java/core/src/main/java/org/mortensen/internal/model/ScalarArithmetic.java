package org.mortensen.internal.model;

import static org.objectweb.asm.Opcodes.DADD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DDIV;
import static org.objectweb.asm.Opcodes.DMUL;
import static org.objectweb.asm.Opcodes.DNEG;
import static org.objectweb.asm.Opcodes.DSUB;
import static org.objectweb.asm.Opcodes.DUP2;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;

import java.util.Locale;
import org.mortensen.internal.model.expression.Operation;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Values that are plain doubles. */
final class ScalarArithmetic implements Arithmetic {
  private static final String MATH = "java/lang/Math";

  @Override
  public int width() {
    return 1;
  }

  @Override
  public Type type() {
    return Type.DOUBLE_TYPE;
  }

  @Override
  public void spread(MethodVisitor code, Runnable number) {
    number.run();
  }

  @Override
  public void load(MethodVisitor code, Runnable place) {
    place.run();
    code.visitInsn(DALOAD);
  }

  @Override
  public void store(MethodVisitor code, Runnable place, Runnable value, boolean accumulate) {
    place.run();
    if (accumulate) {
      code.visitInsn(DUP2);
      code.visitInsn(DALOAD);
    }
    value.run();
    if (accumulate) {
      code.visitInsn(DADD);
    }
    code.visitInsn(DASTORE);
  }

  @Override
  public void operate(MethodVisitor code, Operation operation) {
    switch (operation) {
      case ADD -> code.visitInsn(DADD);
      case SUBTRACT -> code.visitInsn(DSUB);
      case MULTIPLY -> code.visitInsn(DMUL);
      case DIVIDE -> code.visitInsn(DDIV);
      case NEGATE -> code.visitInsn(DNEG);
      case POWER -> call(code, MATH, "pow", operation);
      case SIGN -> call(code, MATH, "signum", operation);
      case GUARDED_PRODUCT ->
          call(code, Type.getInternalName(Operation.class), "guardedProduct", operation);
      case MOD, LESS, ERF -> call(code, Type.getInternalName(Operation.class), operation);
      case ASINH, ACOSH, ATANH -> call(code, "org/hipparchus/util/FastMath", operation);
      default -> call(code, MATH, operation);
    }
  }

  private static void call(MethodVisitor code, String owner, Operation operation) {
    call(code, owner, operation.name().toLowerCase(Locale.ROOT), operation);
  }

  private static void call(MethodVisitor code, String owner, String name, Operation operation) {
    code.visitMethodInsn(
        INVOKESTATIC, owner, name, operation.arity() == 1 ? "(D)D" : "(DD)D", false);
  }
}
