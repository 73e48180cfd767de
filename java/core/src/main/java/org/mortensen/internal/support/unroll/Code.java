package org.mortensen.internal.support.unroll;

import java.lang.invoke.MethodHandles;
import java.util.Optional;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** The body of one {@link Loop} or {@link Routine}, written statement by statement. */
public final class Code {
  /** The arguments of a {@link Routine}. */
  public static final Term NUMBER = new Variable(1);

  public static final Row A = new Row(3);
  public static final Row B = new Row(4);
  public static final Row C = new Row(5);

  /** HotSpot interprets a longer method for ever. */
  private static final int MAX_BYTES = 7900;

  private static final int TABLES = 1;
  private static final int INDEX = 2;
  private static final int END = 3;

  private final ClassWriter writer =
      new ClassWriter(ClassWriter.COMPUTE_MAXS | ClassWriter.COMPUTE_FRAMES);
  private final MethodVisitor method;
  private int nextLocal;

  /** A local variable. */
  public record Variable(int slot) implements Term {
    @Override
    public void emit(MethodVisitor method) {
      method.visitVarInsn(Opcodes.DLOAD, slot);
    }
  }

  /** A double[][] in a local variable. */
  public record Table(int slot) {}

  /** A double[] in a local variable. */
  public record Row(int slot) {
    public Term at(int index) {
      return method -> {
        method.visitVarInsn(Opcodes.ALOAD, slot);
        method.visitLdcInsn(index);
        method.visitInsn(Opcodes.DALOAD);
      };
    }

    /** Returns entry k. */
    public Term atIndex() {
      return method -> {
        method.visitVarInsn(Opcodes.ALOAD, slot);
        method.visitVarInsn(Opcodes.ILOAD, INDEX);
        method.visitInsn(Opcodes.DALOAD);
      };
    }
  }

  /** Starts a {@link Loop}. */
  public Code() {
    this(Loop.class, "([[[DII)D", END + 1);
  }

  private Code(Class<?> type, String descriptor, int firstLocal) {
    nextLocal = firstLocal;
    String name = Type.getInternalName(Code.class) + type.getSimpleName();
    writer.visit(
        Opcodes.V17,
        Opcodes.ACC_FINAL,
        name,
        null,
        "java/lang/Object",
        new String[] {Type.getInternalName(type)});
    MethodVisitor constructor = writer.visitMethod(0, "<init>", "()V", null, null);
    constructor.visitVarInsn(Opcodes.ALOAD, 0);
    constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    constructor.visitInsn(Opcodes.RETURN);
    constructor.visitMaxs(0, 0);
    method = writer.visitMethod(Opcodes.ACC_PUBLIC, "run", descriptor, null, null);
  }

  public static Code ofRoutine() {
    return new Code(Routine.class, "(D[D[D[D)V", C.slot() + 1);
  }

  public Table table(int number) {
    return new Table(element(TABLES, false, number));
  }

  public Row row(Table table, int number) {
    return new Row(element(table.slot(), false, number));
  }

  /** Returns row k. */
  public Row node(Table table) {
    return new Row(element(table.slot(), true, 0));
  }

  /** Computes a term once, here. */
  public Term keep(Term term) {
    return term instanceof Term.Constant ? term : variable(term);
  }

  /** Computes a term once, where it is first used. No branch may lie between its uses. */
  public Term share(Term term) {
    if (term instanceof Term.Constant || term instanceof Variable) {
      return term;
    }
    int[] slot = {-1};
    return visitor -> {
      if (slot[0] >= 0) {
        visitor.visitVarInsn(Opcodes.DLOAD, slot[0]);
        return;
      }
      term.emit(visitor);
      slot[0] = nextLocal;
      nextLocal += 2;
      visitor.visitInsn(Opcodes.DUP2);
      visitor.visitVarInsn(Opcodes.DSTORE, slot[0]);
    };
  }

  public Variable variable(Term initial) {
    Variable variable = new Variable(nextLocal);
    nextLocal += 2;
    assign(variable, initial);
    return variable;
  }

  public void assign(Variable variable, Term value) {
    value.emit(method);
    method.visitVarInsn(Opcodes.DSTORE, variable.slot());
  }

  public void store(Row row, int index, Term value) {
    method.visitVarInsn(Opcodes.ALOAD, row.slot());
    method.visitLdcInsn(index);
    value.emit(method);
    method.visitInsn(Opcodes.DASTORE);
  }

  /** Writes the loop over k, which rises by one. There is one in each {@link Loop}. */
  public void overIndex(Runnable body) {
    Label top = new Label();
    Label done = new Label();
    method.visitLabel(top);
    method.visitVarInsn(Opcodes.ILOAD, INDEX);
    method.visitVarInsn(Opcodes.ILOAD, END);
    method.visitJumpInsn(Opcodes.IF_ICMPGE, done);
    body.run();
    method.visitIincInsn(INDEX, 1);
    method.visitJumpInsn(Opcodes.GOTO, top);
    method.visitLabel(done);
  }

  private Label mark() {
    Label label = new Label();
    method.visitLabel(label);
    return label;
  }

  /** Ends the code with its result. Returns nothing if it is too long to be compiled. */
  public Optional<Loop> finish(Term result) {
    Label end = mark();
    result.emit(method);
    method.visitInsn(Opcodes.DRETURN);
    if (end.getOffset() > MAX_BYTES) {
      return Optional.empty();
    }
    return Optional.of((Loop) load());
  }

  /** Ends a routine, which must be short enough to be compiled. */
  public Routine finishRoutine() {
    Label end = mark();
    method.visitInsn(Opcodes.RETURN);
    if (end.getOffset() > MAX_BYTES) {
      throw new IllegalStateException("a routine of " + end.getOffset() + " bytes is too long");
    }
    return (Routine) load();
  }

  private Object load() {
    method.visitMaxs(0, 0);
    try {
      Class<?> type =
          MethodHandles.lookup().defineHiddenClass(writer.toByteArray(), true).lookupClass();
      return type.getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("unrolled code cannot be loaded", e);
    }
  }

  private int element(int array, boolean fromIndex, int number) {
    method.visitVarInsn(Opcodes.ALOAD, array);
    method.visitLdcInsn(number);
    if (fromIndex) {
      method.visitVarInsn(Opcodes.ILOAD, INDEX);
      method.visitInsn(Opcodes.IADD);
    }
    method.visitInsn(Opcodes.AALOAD);
    method.visitVarInsn(Opcodes.ASTORE, nextLocal);
    return nextLocal++;
  }
}
