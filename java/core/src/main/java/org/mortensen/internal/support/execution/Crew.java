package org.mortensen.internal.support.execution;

import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.jspecify.annotations.Nullable;

/**
 * Runs numbered tasks that last only microseconds, on threads that are kept between jobs. Tasks
 * start in order, and the caller works too, so it can use the first results while others are made.
 */
public final class Crew {
  private static final Executor HELPERS =
      Executors.newCachedThreadPool(
          work -> {
            Thread thread = new Thread(work, "mortensen-crew");
            thread.setDaemon(true);
            return thread;
          });

  /** A piece of work. The caller is worker 0, and no worker has two tasks at once. */
  public interface Task {
    void run(int worker, int number);
  }

  private final Task task;
  private final int count;
  private final AtomicInteger next = new AtomicInteger();
  private final AtomicIntegerArray done;
  private volatile @Nullable Throwable failure;

  private Crew(int count, Task task) {
    this.task = task;
    this.count = count;
    done = new AtomicIntegerArray(count);
  }

  /** Starts tasks 0 to {@code count - 1}. The caller must then await each of them. */
  public static Crew start(int count, int workers, Task task) {
    Crew crew = new Crew(count, task);
    for (int i = 1; i < Math.min(workers, count); i++) {
      int worker = i;
      HELPERS.execute(
          () -> {
            while (crew.runNext(worker)) {
              Thread.onSpinWait();
            }
          });
    }
    return crew;
  }

  /** Works until a task has ended. If any failed, it throws that failure once all have ended. */
  public void await(int number) {
    workUntil(number);
    Throwable failed = failure;
    for (int k = 0; failed != null && k < count; k++) {
      workUntil(k);
    }
    Execution.rethrow(failed);
  }

  @SuppressWarnings("ThreadPriorityCheck") // The thread awaited may need this very core.
  private void workUntil(int number) {
    while (done.get(number) == 0) {
      if (!runNext(0)) {
        Thread.yield();
      }
    }
  }

  private boolean runNext(int worker) {
    int number = next.get() < count ? next.getAndIncrement() : count;
    if (number >= count) {
      return false;
    }
    try {
      if (failure == null) {
        task.run(worker, number);
      }
    } catch (RuntimeException | Error e) {
      failure = e;
    }
    done.set(number, 1);
    return true;
  }
}
