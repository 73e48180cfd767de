package org.mortensen.run;

/** The problem, the data or an option cannot be used. The command exits with status 2. */
public final class BadInputException extends MortensenException {
  private static final long serialVersionUID = 1L;

  /** Creates the failure from a message that names the place, the cause and the remedy. */
  public BadInputException(String message) {
    super(message, null);
  }

  /** Creates the failure from a message and the lower-level failure behind it. */
  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
