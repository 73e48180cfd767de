package org.mortensen.cli;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.ToIntFunction;

/**
 * Turns Ctrl-C and SIGTERM into a cancellation, and gives the command a moment to unwind: to store
 * finished samples, free devices and remove half-written files.
 */
final class Shutdown extends Thread {
  private static final long GRACE_SECONDS = 3;

  private final CountDownLatch finished = new CountDownLatch(1);
  private volatile boolean signalled;

  private Shutdown() {}

  /** Runs a command, which may ask whether it should stop, and ends the process. */
  static void exitWith(ToIntFunction<BooleanSupplier> command) {
    Shutdown hook = new Shutdown();
    Runtime.getRuntime().addShutdownHook(hook);
    int status = command.applyAsInt(() -> hook.signalled);
    hook.finished.countDown();
    // After a signal the JVM is on its way out already, with the status that shells expect.
    if (!hook.signalled) {
      System.exit(status);
    }
  }

  @Override
  public void run() {
    signalled = true;
    try {
      finished.await(GRACE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      interrupt();
    }
  }
}
