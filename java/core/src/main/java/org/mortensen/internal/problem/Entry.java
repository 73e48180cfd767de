package org.mortensen.internal.problem;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A value in the problem file.
 *
 * @param place where it was given, such as "tank.toml, line 7" or "--set parameters.N=25"
 * @param value a String, Double, Boolean, {@link Moment}, List of values or {@link Section}
 */
record Entry(String place, Object value) {
  /** The entries of a table, in the file's order. */
  record Section(Map<String, Entry> entries) {
    Section() {
      this(new LinkedHashMap<>());
    }
  }

  /** A date or a time of day. No key takes one, and as text it would read as a subtraction. */
  record Moment() {}
}
