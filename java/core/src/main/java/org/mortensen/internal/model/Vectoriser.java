package org.mortensen.internal.model;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Makes a loop's {@link VectorKernel}, and exercises it until the JIT compiler has made it faster
 * than the plain one. Before that it is a hundred times slower. Both give the same bits, so no
 * result depends on this clock.
 */
final class Vectoriser {
  /** The compiler takes a method up after 5,000 calls, and then needs up to 0.3 s for it. */
  private static final int CALLS = 250;

  private static final int BURSTS_AT_ONCE = 24;
  private static final Duration PAUSE = Duration.ofMillis(20);
  private static final int MOST_BURSTS = 500;

  /** Enough for each loop of the kernel to repeat, so that the compiler expects it to. */
  private static final int REPEATS = 2;

  private Vectoriser() {}

  /** Returns the kernel once it is faster, or nothing if it does not become so. */
  static @Nullable VectorKernel warmed(Loop loop, Kernel plain, int width) {
    VectorKernel vector = KernelWriter.compile(loop, width);
    int lanes = REPEATS * width;
    int instances = Math.min(REPEATS, loop.instances());
    int[] slots = new int[instances * loop.slotColumns()];
    Arrays.setAll(slots, k -> k);
    double[][] memory = new double[slots.length][lanes];
    Arrays.stream(memory).forEach(row -> Arrays.fill(row, 1));
    Runnable scalar = () -> plain.runLanes(memory, slots, loop.constants(), 0, instances, lanes);
    Runnable wide = () -> vector.runLanes(memory, slots, loop.constants(), 0, instances, lanes);
    long usual = Long.MAX_VALUE;
    for (int burst = 0; burst < MOST_BURSTS; burst++) {
      usual = Math.min(usual, time(scalar));
      if (time(wide) < usual && burst >= BURSTS_AT_ONCE) {
        return vector;
      }
      LockSupport.parkNanos(burst < BURSTS_AT_ONCE ? 0 : PAUSE.toNanos());
    }
    return null;
  }

  private static long time(Runnable call) {
    long begin = System.nanoTime();
    for (int k = 0; k < CALLS; k++) {
      call.run();
    }
    return System.nanoTime() - begin;
  }
}
