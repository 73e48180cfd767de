package org.mortensen.internal.report;

import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers as a reader wants them, the same in every locale. */
public final class Digits {
  private static final int MOST = 15;

  private Digits() {}

  /** Rounds to so many significant digits, with an exponent where the value is far from 1. */
  public static String significant(double value, int digits) {
    if (!Double.isFinite(value)) {
      return "unknown";
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(digits));
    int exponent = value == 0 ? 0 : rounded.precision() - rounded.scale() - 1;
    boolean plain = exponent >= -3 && exponent < Math.max(6, digits);
    String text = rounded.movePointLeft(plain ? 0 : exponent).stripTrailingZeros().toPlainString();
    return plain ? text : text + "e" + exponent;
  }

  /** Rounds a value to the third digit of its uncertainty, but to no fewer than three digits. */
  static String within(double value, double uncertainty) {
    double decades = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(uncertainty));
    return significant(
        value, Double.isNaN(decades) ? 6 : (int) Math.max(3, Math.min(MOST, 3 + decades)));
  }

  /** Writes a count with commas between its thousands. */
  static String count(long count) {
    StringBuilder text = new StringBuilder().append(count);
    for (int position = text.length() - 3; position > 0; position -= 3) {
      text.insert(position, ',');
    }
    return text.toString();
  }
}
