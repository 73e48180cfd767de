package org.mortensen.internal.support.execution;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.Progress;

/** The context of one run. Only the thread that drives the run keeps its clock. */
public final class Execution {
  private static final class Helper extends Thread {
    Helper(Runnable work, int number) {
      super(work, "mortensen-" + number);
      setDaemon(true);
    }
  }

  private final int threads;
  private final Progress progress;
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Map<String, Double> seconds = new LinkedHashMap<>();
  private double nestedSeconds;
  private int told;

  public Execution(int threads, Progress progress) {
    this.threads = threads;
    this.progress = progress;
  }

  /** Returns a silent context on all cores. */
  public static Execution silent() {
    return new Execution(Runtime.getRuntime().availableProcessors(), Progress.NONE);
  }

  /**
   * Returns a context that shares this one's threads and progress, but not its warnings or clock.
   */
  public Execution withoutWarnings() {
    return new Execution(threads, progress);
  }

  /** Returns a context of one thread, which shares only this one's cancellation. */
  Execution unseen() {
    return new Execution(
        1,
        new Progress() {
          @Override
          public void update(String stage, long done, long total) {}

          @Override
          public boolean cancelled() {
            return progress.cancelled();
          }
        });
  }

  public int threads() {
    return threads;
  }

  /** Reports progress, and throws if the run was cancelled. */
  public void advance(String stage, long done, long total) {
    progress.update(stage, done, total);
    checkCancelled();
  }

  public void checkCancelled() {
    if (progress.cancelled() || Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the run was cancelled");
    }
  }

  /** Records a sentence for the user; repeats are dropped. */
  public synchronized void warn(String warning) {
    warnings.add(warning);
  }

  /** Hands the warnings that are new since the last call to the progress listener. */
  public synchronized void tellWarnings() {
    List<String> all = warnings();
    all.subList(told, all.size()).forEach(progress::warn);
    told = all.size();
  }

  public synchronized List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Runs work and books its wall time to a stage, less that of the stages nested in it. */
  public <T> T timed(String stage, Supplier<T> work) {
    if (Thread.currentThread() instanceof Helper) {
      return work.get();
    }
    double outer = nestedSeconds;
    nestedSeconds = 0;
    long begin = System.nanoTime();
    try {
      return work.get();
    } finally {
      double elapsed = (System.nanoTime() - begin) * 1e-9;
      seconds.merge(stage, elapsed - nestedSeconds, Double::sum);
      nestedSeconds = outer + elapsed;
    }
  }

  /** Returns the wall time of each stage, in the order in which they first ended. */
  public Map<String, Double> seconds() {
    return new LinkedHashMap<>(seconds);
  }

  /** Runs tasks 0 to {@code count - 1} on all threads. */
  public void forEach(int count, IntConsumer task) {
    forEach(count, threads, () -> task);
  }

  /**
   * Runs tasks 0 to {@code count - 1} on at most {@code limit} threads, each with a worker of its
   * own. The first failure stops the remaining tasks and is thrown once all threads have ended.
   */
  public void forEach(int count, int limit, Supplier<IntConsumer> workers) {
    AtomicInteger next = new AtomicInteger();
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    Runnable drain =
        () -> {
          try {
            IntConsumer worker = workers.get();
            for (int i; failure.get() == null && (i = next.getAndIncrement()) < count; ) {
              checkCancelled();
              worker.accept(i);
            }
          } catch (RuntimeException | Error e) {
            failure.compareAndSet(null, e);
          }
        };
    List<Thread> helpers = new ArrayList<>();
    for (int i = 1; i < Math.min(count, Math.min(threads, limit)); i++) {
      helpers.add(start(drain, i));
    }
    drain.run();
    helpers.forEach(Execution::await);
    rethrow(failure.get());
  }

  static Thread start(Runnable work, int number) {
    Thread helper = new Helper(work, number);
    helper.start();
    return helper;
  }

  /** Throws another thread's unchecked failure, if it had one. */
  static void rethrow(@Nullable Throwable failure) {
    if (failure instanceof RuntimeException e) {
      throw e;
    }
    if (failure instanceof Error e) {
      throw e;
    }
  }

  static void await(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
