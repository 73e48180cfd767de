package org.mortensen.internal.estimation.results;

import java.util.regex.Pattern;
import org.tomlj.Toml;

/** Spells values for a problem file that the program writes. */
public final class TomlText {
  private static final Pattern BARE_KEY = Pattern.compile("[A-Za-z0-9_]+");

  private TomlText() {}

  public static String key(String name) {
    return BARE_KEY.matcher(name).matches() ? name : string(name);
  }

  public static String string(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      // Letters beyond ASCII stay as they are, since people read the file.
      quoted.append(c < 128 ? Toml.tomlEscape(String.valueOf(c)) : c);
    }
    return quoted.append('"').toString();
  }

  /** Returns text that reads back as the same number; a whole one is written as an integer. */
  public static String number(double value) {
    if (Double.isNaN(value)) {
      return "nan";
    } else if (Double.isInfinite(value)) {
      return value > 0 ? "inf" : "-inf";
    }
    boolean whole = value == Math.rint(value) && Math.abs(value) < 1e15;
    return whole ? Long.toString((long) value) : Double.toString(value);
  }
}
