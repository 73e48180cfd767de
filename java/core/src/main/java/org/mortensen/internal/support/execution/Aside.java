package org.mortensen.internal.support.execution;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Serial work that runs beside a run's main stages, which leave a core idle at times. It keeps its
 * progress and warnings to itself. Closing it cancels what is left.
 */
public final class Aside<T> implements AutoCloseable {
  private final FutureTask<T> task;
  private final @Nullable Thread thread;

  /** Starts the work. A run on one thread does it only when its result is asked for. */
  public Aside(Execution run, Function<Execution, T> work) {
    task = new FutureTask<>(() -> work.apply(run.unseen()));
    thread = run.threads() > 1 ? Execution.start(task, 0) : null;
  }

  /** Waits for the result, or throws the work's failure. */
  public T get() {
    if (thread == null) {
      task.run();
    }
    try {
      return task.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the run was cancelled");
    } catch (ExecutionException e) {
      Execution.rethrow(e.getCause());
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    if (thread != null) {
      thread.interrupt();
      Execution.await(thread);
    }
  }
}
