package org.mortensen.internal.model.expression;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mortensen.run.BadInputException;

/** A position in an expression's text, which reads its words, numbers and signs. */
final class Cursor {
  private static final Pattern NUMBER =
      Pattern.compile("(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

  private final Source source;
  private final String text;
  private int at;
  private int end;

  Cursor(Source source) {
    this.source = source;
    char[] plain = source.text().toCharArray();
    for (int i = 0; i < plain.length; i++) {
      plain[i] = Typography.plain(plain[i]);
    }
    this.text = new String(plain);
    moveTo(0);
  }

  /** Returns where the next token starts. */
  int position() {
    return at;
  }

  /** Returns where the last token ended. */
  int end() {
    return end;
  }

  void moveTo(int position) {
    end = position;
    at = position;
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
  }

  boolean atEnd() {
    return at == text.length();
  }

  boolean sees(String sign) {
    return text.startsWith(sign, at);
  }

  boolean take(String sign) {
    boolean found = sees(sign);
    if (found) {
      moveTo(at + sign.length());
    }
    return found;
  }

  void expect(String sign) {
    if (!take(sign)) {
      throw unexpected("'" + sign + "'");
    }
  }

  boolean seesName() {
    return !atEnd() && (Character.isLetter(text.charAt(at)) || sees("_"));
  }

  String name() {
    int from = at;
    int to = at;
    while (to < text.length()
        && (Character.isLetterOrDigit(text.charAt(to)) || text.charAt(to) == '_')) {
      to++;
    }
    moveTo(to);
    return text.substring(from, to);
  }

  boolean seesNumber() {
    return NUMBER.matcher(text).region(at, text.length()).lookingAt();
  }

  double number() {
    Matcher digits = NUMBER.matcher(text).region(at, text.length());
    double value = digits.lookingAt() ? Double.parseDouble(digits.group()) : Double.NaN;
    if (!Double.isFinite(value)) {
      throw source.error("this number is too large. Numbers reach up to 1e308", at);
    }
    moveTo(digits.end());
    return value;
  }

  /** Returns the failure for the next token, with the likely remedy. */
  BadInputException unexpected(String wanted) {
    if (atEnd()) {
      return source.error("the expression ends where " + wanted + " should follow", at);
    }
    String found = Character.toString(source.text().codePointAt(at));
    return source.error("found '" + found + "' where " + wanted + " should be" + remedy(), at);
  }

  private String remedy() {
    if (seesName() || seesNumber() || sees("(")) {
      return ". Write * for a product";
    }
    return switch (text.charAt(at)) {
      case ',' -> ". If this is a decimal comma, write a point";
      case '%' -> ". Write mod(a, b) for a remainder";
      case '=' -> ". Give only the right side of an equation, and compare with ==";
      case '\u00b2', '\u00b3' -> ". Write powers as x^2";
      case ')', ']' -> ". Check the brackets, and that nothing is missing before this one";
      default -> "";
    };
  }
}
