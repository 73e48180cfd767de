package org.mortensen.run;

import org.jspecify.annotations.Nullable;

/** A failure with a message for the user: where it arose, its cause and what to change. */
public abstract sealed class MortensenException extends RuntimeException
    permits BadInputException, NoSolutionException, BackendUnavailableException {
  private static final long serialVersionUID = 1L;

  MortensenException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
