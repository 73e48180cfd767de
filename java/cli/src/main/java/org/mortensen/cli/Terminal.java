package org.mortensen.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.mortensen.run.BadInputException;

/**
 * The streams of one command: results go to {@code out}, and all else to {@code err}.
 *
 * @param interactive whether {@code err} is a screen on which a line can be redrawn
 * @param stopRequested whether the user has interrupted the command
 */
record Terminal(
    InputStream in,
    PrintWriter out,
    PrintWriter err,
    boolean interactive,
    BooleanSupplier stopRequested) {

  /** Returns the process's own streams. Java cannot ask what stderr is, so the launcher says. */
  static Terminal system(BooleanSupplier stopRequested) {
    return new Terminal(
        System.in,
        new PrintWriter(new StandardOutput(), false, UTF_8),
        new PrintWriter(new FileOutputStream(FileDescriptor.err), true, UTF_8),
        Boolean.getBoolean("mortensen.terminal"),
        stopRequested);
  }

  /** Returns standard output as a writer that fails when it loses text, or the user interrupts. */
  Writer checkedOutput() {
    return new Writer() {
      @Override
      public void write(char[] text, int offset, int length) {
        if (stopRequested.getAsBoolean()) {
          throw new CancellationException();
        }
        out.write(text, offset, length);
      }

      @Override
      public void flush() {
        flushOutput();
      }

      @Override
      public void close() {
        flush();
      }
    };
  }

  /** Flushes standard output, and fails if any of it was lost. */
  void flushOutput() {
    if (out.checkError()) {
      throw new BadInputException(
          "cannot write to standard output: its reader has closed it, or the disk is full");
    }
  }
}
