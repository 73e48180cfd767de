package org.mortensen.cli.python;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.Progress;

/**
 * Holds a run's progress for Python to poll, so that no solver waits for the interpreter's lock.
 */
public final class PolledProgress implements Progress {
  private final Queue<String> warnings = new ConcurrentLinkedQueue<>();
  private volatile @Nullable Update latest;
  private volatile boolean cancelled;

  /** The arguments of one {@link #update}. */
  public record Update(String stage, long done, long total) {}

  @Override
  public void update(String stage, long done, long total) {
    latest = new Update(stage, done, total);
  }

  @Override
  public boolean cancelled() {
    return cancelled;
  }

  @Override
  public void warn(String warning) {
    warnings.add(warning);
  }

  public @Nullable Update latest() {
    return latest;
  }

  public String[] warnings() {
    return warnings.toArray(String[]::new);
  }

  public void cancel() {
    cancelled = true;
  }
}
