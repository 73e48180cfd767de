package org.mortensen.internal.model;

import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DADD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DDIV;
import static org.objectweb.asm.Opcodes.DLOAD;
import static org.objectweb.asm.Opcodes.DMUL;
import static org.objectweb.asm.Opcodes.DNEG;
import static org.objectweb.asm.Opcodes.DSTORE;
import static org.objectweb.asm.Opcodes.DSUB;
import static org.objectweb.asm.Opcodes.DUP2;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.IMUL;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.SIPUSH;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import java.util.Locale;
import org.mortensen.internal.model.Instruction.Apply;
import org.mortensen.internal.model.Instruction.Constant;
import org.mortensen.internal.model.Instruction.Literal;
import org.mortensen.internal.model.Instruction.Load;
import org.mortensen.internal.model.Instruction.Store;
import org.mortensen.internal.model.expression.Operation;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Generates a {@link Kernel} as a hidden class, which is unloaded with its model. */
final class KernelWriter {
  private static final String SIGNATURE = "([[D[I[DIII)V";
  private static final String MATH = "java/lang/Math";

  // The local variables: the arguments, then the rows of an instance, then the registers.
  private static final int MEMORY = 1;
  private static final int SLOTS = 2;
  private static final int CONSTANTS = 3;
  private static final int INSTANCE = 4;
  private static final int END = 5;
  private static final int LANE_ARGUMENT = 6;
  private static final int LANE = 7;
  private static final int TABLE_ROW = 8;
  private static final int ROWS = 9;

  private final Loop loop;
  private final MethodVisitor code;
  private final boolean laneLoop;

  private KernelWriter(Loop loop, ClassWriter type, boolean laneLoop) {
    this.loop = loop;
    this.laneLoop = laneLoop;
    code = type.visitMethod(ACC_PUBLIC, laneLoop ? "runLanes" : "runLane", SIGNATURE, null, null);
  }

  static Kernel compile(Loop loop) {
    try {
      Class<?> type = MethodHandles.lookup().defineHiddenClass(bytecode(loop), true).lookupClass();
      return (Kernel) type.getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("a generated kernel cannot be loaded", e);
    }
  }

  static byte[] bytecode(Loop loop) {
    ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
    String kernel = Type.getInternalName(Kernel.class);
    type.visit(V17, ACC_FINAL, kernel + "Body", null, "java/lang/Object", new String[] {kernel});
    MethodVisitor constructor = type.visitMethod(ACC_PUBLIC, "<init>", "()V", null, null);
    constructor.visitVarInsn(ALOAD, 0);
    constructor.visitMethodInsn(INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    constructor.visitInsn(RETURN);
    constructor.visitMaxs(0, 0);
    new KernelWriter(loop, type, true).method();
    new KernelWriter(loop, type, false).method();
    return type.toByteArray();
  }

  private void method() {
    countUp(INSTANCE, END, this::instance);
    code.visitInsn(RETURN);
    code.visitMaxs(0, 0);
  }

  private void instance() {
    code.visitVarInsn(ILOAD, INSTANCE);
    code.visitIntInsn(SIPUSH, loop.slotColumns());
    code.visitInsn(IMUL);
    code.visitVarInsn(ISTORE, TABLE_ROW);
    for (int k = 0; k < loop.body().size(); k++) {
      if (loop.body().get(k) instanceof Constant constant) {
        readConstant(constant.column());
        code.visitVarInsn(DSTORE, local(k));
      }
    }
    if (!laneLoop) {
      body();
      return;
    }
    for (int column = 0; column < loop.slotColumns(); column++) {
      findRow(column);
      code.visitVarInsn(ASTORE, ROWS + column);
    }
    code.visitInsn(ICONST_0);
    code.visitVarInsn(ISTORE, LANE);
    countUp(LANE, LANE_ARGUMENT, this::body);
  }

  /** Writes {@code for (; counter < limit; counter++) body}. */
  private void countUp(int counter, int limit, Runnable body) {
    Label test = new Label();
    Label done = new Label();
    code.visitLabel(test);
    code.visitVarInsn(ILOAD, counter);
    code.visitVarInsn(ILOAD, limit);
    code.visitJumpInsn(IF_ICMPGE, done);
    body.run();
    code.visitIincInsn(counter, 1);
    code.visitJumpInsn(GOTO, test);
    code.visitLabel(done);
  }

  private void body() {
    for (int k = 0; k < loop.body().size(); k++) {
      Instruction instruction = loop.body().get(k);
      if (instruction instanceof Load load) {
        pushElement(load.column());
        code.visitInsn(DALOAD);
        code.visitVarInsn(DSTORE, local(k));
      } else if (instruction instanceof Apply apply) {
        push(apply.a());
        if (apply.operation().arity() == 2) {
          push(apply.b());
        }
        operate(code, apply.operation());
        code.visitVarInsn(DSTORE, local(k));
      } else if (instruction instanceof Store store) {
        store(store);
      }
    }
  }

  private void store(Store store) {
    pushElement(store.column());
    if (store.accumulate()) {
      code.visitInsn(DUP2);
      code.visitInsn(DALOAD);
    }
    push(store.register());
    if (store.accumulate()) {
      code.visitInsn(DADD);
    }
    code.visitInsn(DASTORE);
  }

  /** Applies an operation to the top of the stack. */
  static void operate(MethodVisitor code, Operation operation) {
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

  private void push(int register) {
    if (loop.body().get(register) instanceof Literal literal) {
      code.visitLdcInsn(literal.value());
    } else {
      code.visitVarInsn(DLOAD, local(register));
    }
  }

  /** Pushes the row of a column of slots, and the lane. */
  private void pushElement(int column) {
    if (laneLoop) {
      code.visitVarInsn(ALOAD, ROWS + column);
    } else {
      findRow(column);
    }
    code.visitVarInsn(ILOAD, laneLoop ? LANE : LANE_ARGUMENT);
  }

  private void findRow(int column) {
    code.visitVarInsn(ALOAD, MEMORY);
    code.visitVarInsn(ALOAD, SLOTS);
    code.visitVarInsn(ILOAD, TABLE_ROW);
    code.visitIntInsn(SIPUSH, column);
    code.visitInsn(IADD);
    code.visitInsn(IALOAD);
    code.visitInsn(AALOAD);
  }

  private void readConstant(int column) {
    code.visitVarInsn(ALOAD, CONSTANTS);
    code.visitVarInsn(ILOAD, INSTANCE);
    code.visitIntInsn(SIPUSH, loop.constantColumns());
    code.visitInsn(IMUL);
    code.visitIntInsn(SIPUSH, column);
    code.visitInsn(IADD);
    code.visitInsn(DALOAD);
  }

  private int local(int register) {
    return ROWS + loop.slotColumns() + 2 * register;
  }
}
