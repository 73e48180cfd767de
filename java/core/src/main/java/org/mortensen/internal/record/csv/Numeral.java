package org.mortensen.internal.record.csv;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as it is written.
 *
 * @param value its value; if it is ambiguous, with its mark taken as the decimal mark
 * @param mark the decimal mark that its form shows, or {@link #NO_MARK}
 * @param grouped whether the other of point and comma groups its thousands
 * @param ambiguous whether its mark could group thousands instead, as in 1,234
 */
record Numeral(double value, char mark, boolean grouped, boolean ambiguous) {
  static final char NO_MARK = 0;

  private static final int MAX_LENGTH = 400;

  private static final Pattern GROUPED =
      Pattern.compile("([-+]?[1-9]\\d{0,2}([., '])(?:\\d{2,3}\\2)*\\d{3})(?:(?!\\2)([.,])(\\d+))?");

  /** Returns the number in a cell, or null if it holds none. */
  static @Nullable Numeral parse(String cell) {
    if (cell.isEmpty() || cell.length() > MAX_LENGTH) {
      return null;
    }
    Numeral plain = plain(cell);
    if (plain != null || !Character.isDigit(cell.charAt(cell.length() - 1))) {
      return plain;
    }
    char[] ascii = cell.toCharArray();
    for (int i = 0; i < ascii.length; i++) {
      ascii[i] = inAscii(ascii[i]);
    }
    String text = new String(ascii);
    plain = plain(text);
    return plain == null ? grouped(text) : plain;
  }

  /** Undoes typesetting, full-width forms and Fortran's D for an exponent. */
  private static char inAscii(char c) {
    if (c >= '＋' && c <= '９') {
      return (char) (c - '０' + '0');
    }
    return switch (c) {
      case '−', '–' -> '-';
      case '’' -> '\'';
      case 'd', 'D' -> 'e';
      default -> Character.isSpaceChar(c) ? ' ' : c;
    };
  }

  /** Returns the value of an ambiguous numeral whose mark groups thousands. */
  double asThousands() {
    return Math.rint(value * 1000);
  }

  static char other(char mark) {
    return mark == '.' ? ',' : '.';
  }

  /** Reads a sign, digits with one mark at most, and an exponent. */
  private static @Nullable Numeral plain(String text) {
    int length = text.length();
    int first = afterSign(text, 0);
    int point = afterDigits(text, first);
    boolean marked = point < length && (text.charAt(point) == '.' || text.charAt(point) == ',');
    int end = marked ? afterDigits(text, point + 1) : point;
    if (end - first == (marked ? 1 : 0) || (end < length && !isExponent(text, end))) {
      return null;
    }
    char mark = marked ? text.charAt(point) : NO_MARK;
    if (mark == ',' && end == point + 1) {
      return null;
    }
    boolean ambiguous =
        end == length
            && end - point == 4
            && point > first
            && point - first <= 3
            && text.charAt(first) != '0';
    double value = Double.parseDouble(mark == ',' ? text.replace(',', '.') : text);
    return new Numeral(value, mark, false, ambiguous);
  }

  private static @Nullable Numeral grouped(String text) {
    Matcher parts = GROUPED.matcher(text);
    if (!parts.matches()) {
      return null;
    }
    char separator = parts.group(2).charAt(0);
    String whole = parts.group(1).replace(parts.group(2), "");
    boolean fraction = parts.group(3) != null;
    boolean grouped = separator == '.' || separator == ',';
    char shown = fraction ? parts.group(3).charAt(0) : NO_MARK;
    return new Numeral(
        Double.parseDouble(fraction ? whole + '.' + parts.group(4) : whole),
        grouped ? other(separator) : shown,
        grouped,
        false);
  }

  private static boolean isExponent(String text, int at) {
    int digits = afterSign(text, at + 1);
    return (text.charAt(at) == 'e' || text.charAt(at) == 'E')
        && digits < text.length()
        && afterDigits(text, digits) == text.length();
  }

  private static int afterSign(String text, int at) {
    return at < text.length() && (text.charAt(at) == '-' || text.charAt(at) == '+') ? at + 1 : at;
  }

  private static int afterDigits(String text, int from) {
    int at = from;
    while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
      at++;
    }
    return at;
  }
}
