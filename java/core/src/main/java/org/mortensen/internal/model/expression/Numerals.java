package org.mortensen.internal.model.expression;

import java.util.Locale;

/** Numbers as users write them. */
public final class Numerals {
  private Numerals() {}

  /** Returns digits that read back as the same number, with no point for a whole one. */
  public static String of(double number) {
    boolean whole = number == Math.rint(number) && Math.abs(number) < 1e15;
    return whole ? Long.toString((long) number) : Double.toString(number);
  }

  /** Returns about six digits, for messages. */
  public static String brief(double number) {
    return Double.isFinite(number)
        ? of(Double.parseDouble(String.format(Locale.ROOT, "%.5e", number)))
        : of(number);
  }
}
