package org.mortensen.run;

/** The input was understood, but a solve failed. The command exits with status 3. */
public final class NoSolutionException extends MortensenException {
  private static final long serialVersionUID = 1L;

  /** Creates the failure from a message that names the time, the cause and the remedy. */
  public NoSolutionException(String message) {
    super(message, null);
  }

  /** Creates the failure from a message and the lower-level failure behind it. */
  public NoSolutionException(String message, Throwable cause) {
    super(message, cause);
  }
}
