package org.mortensen;

import java.util.Optional;
import org.mortensen.run.BadInputException;
import org.mortensen.run.MortensenException;
import org.mortensen.run.NoSolutionException;

/** How {@link Estimator#relay} went, once its input has ended. */
public final class StreamResult {
  private final String summary;
  private final Optional<MortensenException> failure;

  StreamResult(String summary, Optional<MortensenException> failure) {
    this.summary = summary;
    this.failure = failure;
  }

  /** Returns the text of {@code summary.json}. */
  public String summary() {
    return summary;
  }

  /**
   * Returns the gravest failure that the stream went past: a {@link NoSolutionException} if a row
   * could not be solved or the tolerance was missed, or else a {@link BadInputException} if a row
   * was refused.
   */
  public Optional<MortensenException> failure() {
    return failure;
  }
}
