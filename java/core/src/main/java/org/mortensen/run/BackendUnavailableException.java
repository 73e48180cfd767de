package org.mortensen.run;

/** The back end asked for is missing or failed. The command exits with status 4. */
public final class BackendUnavailableException extends MortensenException {
  private static final long serialVersionUID = 1L;

  /** Creates the failure from a message that says what is missing and how to get it. */
  public BackendUnavailableException(String message) {
    super(message, null);
  }

  /** Creates the failure from a message and the lower-level failure behind it. */
  public BackendUnavailableException(String message, Throwable cause) {
    super(message, cause);
  }
}
