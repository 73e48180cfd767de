package org.mortensen.internal.model;

import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.IMUL;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.SIPUSH;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import org.mortensen.internal.model.Instruction.Apply;
import org.mortensen.internal.model.Instruction.Constant;
import org.mortensen.internal.model.Instruction.Literal;
import org.mortensen.internal.model.Instruction.Load;
import org.mortensen.internal.model.Instruction.Store;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Generates a {@link Kernel} as a hidden class, which is unloaded with its model. */
final class KernelWriter {
  private static final String SIGNATURE = "([[D[I[DIII)V";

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
  private final Arithmetic arithmetic;

  private KernelWriter(Loop loop, ClassWriter type, boolean laneLoop, Arithmetic arithmetic) {
    this.loop = loop;
    this.laneLoop = laneLoop;
    this.arithmetic = arithmetic;
    code = type.visitMethod(ACC_PUBLIC, laneLoop ? "runLanes" : "runLane", SIGNATURE, null, null);
  }

  static Kernel compile(Loop loop) {
    return (Kernel) load(bytecode(loop));
  }

  /** Returns a kernel on vectors of a width, for a loop that {@link VectorArithmetic} serves. */
  static VectorKernel compile(Loop loop, int width) {
    ClassWriter type = begin(VectorKernel.class);
    new KernelWriter(loop, type, true, new VectorArithmetic(width)).method();
    return (VectorKernel) load(type.toByteArray());
  }

  static byte[] bytecode(Loop loop) {
    ClassWriter type = begin(Kernel.class);
    new KernelWriter(loop, type, true, new ScalarArithmetic()).method();
    new KernelWriter(loop, type, false, new ScalarArithmetic()).method();
    return type.toByteArray();
  }

  private static Object load(byte[] bytecode) {
    try {
      Class<?> type = MethodHandles.lookup().defineHiddenClass(bytecode, true).lookupClass();
      return type.getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("a generated kernel cannot be loaded", e);
    }
  }

  private static ClassWriter begin(Class<?> kind) {
    ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
    String kernel = Type.getInternalName(kind);
    type.visit(V17, ACC_FINAL, kernel + "Body", null, "java/lang/Object", new String[] {kernel});
    MethodVisitor constructor = type.visitMethod(ACC_PUBLIC, "<init>", "()V", null, null);
    constructor.visitVarInsn(ALOAD, 0);
    constructor.visitMethodInsn(INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    constructor.visitInsn(RETURN);
    constructor.visitMaxs(0, 0);
    return type;
  }

  private void method() {
    countUp(INSTANCE, END, 1, this::instance);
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
        arithmetic.spread(code, () -> readConstant(constant.column()));
        keep(k);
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
    countUp(LANE, LANE_ARGUMENT, arithmetic.width(), this::body);
  }

  /** Writes {@code for (; counter < limit; counter += stride) body}. */
  private void countUp(int counter, int limit, int stride, Runnable body) {
    Label test = new Label();
    Label done = new Label();
    code.visitLabel(test);
    code.visitVarInsn(ILOAD, counter);
    code.visitVarInsn(ILOAD, limit);
    code.visitJumpInsn(IF_ICMPGE, done);
    body.run();
    code.visitIincInsn(counter, stride);
    code.visitJumpInsn(GOTO, test);
    code.visitLabel(done);
  }

  private void body() {
    for (int k = 0; k < loop.body().size(); k++) {
      Instruction instruction = loop.body().get(k);
      if (instruction instanceof Load load) {
        arithmetic.load(code, () -> pushElement(load.column()));
        keep(k);
      } else if (instruction instanceof Apply apply) {
        push(apply.a());
        if (apply.operation().arity() == 2) {
          push(apply.b());
        }
        arithmetic.operate(code, apply.operation());
        keep(k);
      } else if (instruction instanceof Store store) {
        arithmetic.store(
            code,
            () -> pushElement(store.column()),
            () -> push(store.register()),
            store.accumulate());
      }
    }
  }

  private void keep(int register) {
    code.visitVarInsn(arithmetic.type().getOpcode(ISTORE), local(register));
  }

  private void push(int register) {
    if (loop.body().get(register) instanceof Literal literal) {
      arithmetic.spread(code, () -> code.visitLdcInsn(literal.value()));
    } else {
      code.visitVarInsn(arithmetic.type().getOpcode(ILOAD), local(register));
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
