package org.mortensen.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.CancellationException;
import org.mortensen.run.BackendUnavailableException;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The exit statuses, and the one place where a failure becomes a message and a status. */
final class ExitStatus {
  static final int DONE = 0;
  static final int DEFECT = 1;
  static final int BAD_INPUT = 2;
  static final int NO_RESULT = 3;
  static final int NO_BACKEND = 4;
  static final int INTERRUPTED = 130;
  static final int BROKEN_PIPE = 141;

  private ExitStatus() {}

  /** Prints what went wrong, without a stack trace, and returns the exit status. */
  static int explain(Throwable failure, PrintWriter err) {
    if (failure instanceof StandardOutput.ReaderGone) {
      return BROKEN_PIPE;
    }
    if (Boolean.getBoolean("mortensen.debug")) {
      failure.printStackTrace(err);
    }
    Verdict verdict = judge(failure);
    err.println("mortensen: " + verdict.message());
    return verdict.status();
  }

  /** Returns the exit status for a failure that the user has been told of. */
  static int of(Throwable failure) {
    return judge(failure).status();
  }

  /** Prints what is wrong with the command line, and returns the exit status. */
  static int explainUsage(ParameterException failure) {
    CommandLine command = failure.getCommandLine();
    PrintWriter err = command.getErr();
    err.println("mortensen: " + failure.getMessage());
    UnmatchedArgumentException.printSuggestions(failure, err);
    err.println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return BAD_INPUT;
  }

  private record Verdict(int status, String message) {}

  private static Verdict judge(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof BadInputException) {
      return new Verdict(BAD_INPUT, message);
    } else if (failure instanceof NoSolutionException) {
      return new Verdict(NO_RESULT, message);
    } else if (failure instanceof BackendUnavailableException) {
      return new Verdict(NO_BACKEND, message);
    } else if (failure instanceof CancellationException) {
      return new Verdict(INTERRUPTED, "interrupted");
    } else if (failure instanceof OutOfMemoryError) {
      return new Verdict(NO_RESULT, outOfMemory());
    } else if (failure instanceof IOException e) {
      return new Verdict(BAD_INPUT, describe(e));
    } else if (failure instanceof UncheckedIOException e && e.getCause() != null) {
      return judge(e.getCause());
    }
    StackTraceElement[] frames = failure.getStackTrace();
    return new Verdict(
        DEFECT,
        "internal error: "
            + failure
            + (frames.length == 0 ? "" : " in " + frames[0])
            + ". Please report it, with the problem file and the command.");
  }

  private static String outOfMemory() {
    long megabytes = Runtime.getRuntime().maxMemory() >> 20;
    return "out of memory with a heap of "
        + megabytes
        + " MB. Allow more, as in MORTENSEN_JAVA_OPTS=-Xmx"
        + Math.max(1, Math.round(megabytes / 512.0))
        + "g, or use fewer --threads or a larger --tolerance.";
  }

  private static String describe(IOException failure) {
    if (failure instanceof AccessDeniedException e) {
      return e.getFile() + ": permission denied";
    } else if (failure instanceof NoSuchFileException e) {
      return e.getFile() + ": no such file or folder";
    }
    return "cannot read or write a file: " + failure.getMessage();
  }
}
