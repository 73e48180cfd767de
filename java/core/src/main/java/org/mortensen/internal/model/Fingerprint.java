package org.mortensen.internal.model;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The SHA-256 hash of a program and some arrays. */
final class Fingerprint {
  private Fingerprint() {}

  static String of(Program program, double[]... more) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      var sink = new DigestOutputStream(OutputStream.nullOutputStream(), digest);
      try (var out = new DataOutputStream(new BufferedOutputStream(sink))) {
        Program.Layout layout = program.layout();
        write(out, new int[] {layout.inputs(), layout.values(), layout.scratch()});
        write(out, program.presetSlots());
        write(out, program.presetValues());
        for (Loop loop : program.loops()) {
          write(out, loop);
        }
        for (double[] numbers : more) {
          write(out, numbers);
        }
      }
      return HexFormat.of().formatHex(digest.digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void write(DataOutputStream out, Loop loop) throws IOException {
    write(out, loop.slots());
    write(out, loop.constants());
    out.writeInt(loop.body().size());
    for (Instruction step : loop.body()) {
      if (step instanceof Instruction.Literal literal) {
        out.writeUTF("literal");
        out.writeDouble(literal.value());
      } else if (step instanceof Instruction.Constant constant) {
        out.writeUTF("constant");
        out.writeInt(constant.column());
      } else if (step instanceof Instruction.Load load) {
        out.writeUTF("load");
        out.writeInt(load.column());
      } else if (step instanceof Instruction.Apply apply) {
        out.writeUTF(apply.operation().name());
        write(out, new int[] {apply.a(), apply.b()});
      } else if (step instanceof Instruction.Store store) {
        out.writeUTF(store.accumulate() ? "accumulate" : "store");
        write(out, new int[] {store.column(), store.register()});
      }
    }
  }

  private static void write(DataOutputStream out, int[] numbers) throws IOException {
    out.writeInt(numbers.length);
    for (int number : numbers) {
      out.writeInt(number);
    }
  }

  private static void write(DataOutputStream out, double[] numbers) throws IOException {
    out.writeInt(numbers.length);
    for (double number : numbers) {
      out.writeDouble(number);
    }
  }
}
