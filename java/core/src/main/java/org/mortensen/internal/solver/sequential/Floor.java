package org.mortensen.internal.solver.sequential;

/**
 * How far back the windows may reach after a solve that went further has failed.
 *
 * @param interval no window reaches before this
 * @param reach no window holds more rows than this
 * @param since the row at which the solve failed
 */
record Floor(long interval, long reach, long since) {
  static final Floor NONE = new Floor(0, Long.MAX_VALUE, 0);

  /** The rows in a window once a path has run away. */
  private static final long SHORT = 8;

  /**
   * Returns the floor after a failure.
   *
   * @param ranAway whether the path ran off, as to the edge of the model's domain. Whatever drew it
   *     would do so again in any long window, so then the windows stay short.
   */
  Floor raised(long to, boolean ranAway, long rows) {
    return new Floor(Math.max(interval, to), ranAway ? SHORT : reach, rows);
  }

  long start(long rows) {
    return Math.max(interval, rows - reach);
  }

  /** Returns whether to try the whole past again; {@code pressing} if there is no later chance. */
  boolean expired(long rows, boolean pressing) {
    return since > 0 && rows > since && (pressing || (reach > SHORT && rows > since + since / 2));
  }
}
