package org.mortensen.run;

/** Follows a run, and may cancel it. Its methods may be called from any thread. */
@FunctionalInterface
public interface Progress {
  /** Ignores progress and never cancels. */
  Progress NONE = (stage, done, total) -> {};

  /** Reports that {@code done} of {@code total} units of the named stage are finished. */
  void update(String stage, long done, long total);

  /**
   * Returns true to stop the run, which then throws {@link
   * java.util.concurrent.CancellationException}.
   */
  default boolean cancelled() {
    return false;
  }

  /**
   * Takes a sentence that the user should read. It comes at the latest when the run ends, and also
   * if the run fails.
   */
  default void warn(String warning) {}
}
