package org.mortensen.internal.support.unroll;

import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** A formula of type double. It is computed anew wherever it is used; see {@link Code#keep}. */
public interface Term {
  /** The structural zero, which sums and products drop. */
  Term ZERO = of(0);

  /** Emits the instructions that leave the value on the stack. */
  void emit(MethodVisitor method);

  static Term of(double constant) {
    return new Constant(constant);
  }

  default Term plus(Term other) {
    return equals(ZERO) ? other : other.equals(ZERO) ? this : new Binary(Opcodes.DADD, this, other);
  }

  default Term minus(Term other) {
    return other.equals(ZERO) ? this : new Binary(Opcodes.DSUB, this, other);
  }

  default Term times(Term other) {
    return equals(ZERO) || other.equals(ZERO) ? ZERO : new Binary(Opcodes.DMUL, this, other);
  }

  default Term times(double factor) {
    return factor == 1 ? this : times(of(factor));
  }

  default Term over(Term other) {
    return new Binary(Opcodes.DDIV, this, other);
  }

  /** Returns the nearest whole number. */
  default Term rounded() {
    return call(Math.class, "rint", this);
  }

  /** Returns the value of a public static function of doubles. */
  static Term call(Class<?> owner, String name, Term... arguments) {
    return method -> {
      for (Term argument : arguments) {
        argument.emit(method);
      }
      String descriptor = "(" + "D".repeat(arguments.length) + ")D";
      method.visitMethodInsn(
          Opcodes.INVOKESTATIC, Type.getInternalName(owner), name, descriptor, false);
    };
  }

  /** A number. */
  record Constant(double value) implements Term {
    @Override
    public void emit(MethodVisitor method) {
      method.visitLdcInsn(value);
    }
  }

  /** An arithmetic instruction on two terms. */
  record Binary(int opcode, Term left, Term right) implements Term {
    @Override
    public void emit(MethodVisitor method) {
      left.emit(method);
      right.emit(method);
      method.visitInsn(opcode);
    }
  }
}
