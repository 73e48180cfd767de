package org.mortensen.internal.model.expression;

import java.util.Locale;
import org.mortensen.run.BadInputException;

/** The sizes past which a problem is refused. The manual states them. */
public final class Limits {
  /** Nested brackets, signs and powers in one expression. */
  public static final int DEPTH = 100;

  /** The same, counted through the definitions and parameters that an expression uses. */
  static final int TOTAL_DEPTH = 500;

  static final int INDICES = 3;
  static final int INDEX = 1_000_000;

  /** The members that one key declares. */
  static final int FAMILY = 1_000_000;

  /** The states, and likewise the disturbances, the inputs and the outputs. */
  static final int VARIABLES = 5000;

  /** The terms of one sum, over all members of its family. */
  static final int TERMS = 2_000_000;

  /** Operations, each counted for every member or term that it serves. */
  static final long WORK = 200_000_000;

  /** Distinct operations in the code of one loop, with its derivatives. */
  static final int NODES = 2_000_000;

  private Limits() {}

  /** Returns the failure for a model that passes a limit on the sum of its parts. */
  public static BadInputException tooLarge(String where, String what, long limit) {
    return new BadInputException(
        String.format(
            Locale.ROOT,
            "%s: the model needs more than the limit of %,d %s. Use smaller families or fewer"
                + " terms",
            where,
            limit,
            what));
  }
}
