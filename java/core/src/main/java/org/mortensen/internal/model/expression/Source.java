package org.mortensen.internal.model.expression;

import java.util.List;
import org.mortensen.run.BadInputException;

/**
 * An expression as the user wrote it.
 *
 * @param where its file, line and key
 */
public record Source(String where, String text) {
  private static final int LONGEST_QUOTE = 100;

  /** Returns the failure to throw, from its cause and remedy. */
  public BadInputException error(String message) {
    return new BadInputException(where + ": " + message);
  }

  /** Refuses a list that is neither one expression for all members nor one for each. */
  public static void requireOneOrEach(List<Source> list, int members) {
    if (list.size() != 1 && list.size() != members) {
      String remedy = "Give one for each of the " + members + " members, or one value for all";
      throw list.get(0).error("the list has " + list.size() + " entries. " + remedy);
    }
  }

  /** Returns a failure that also shows the text, with a mark under one character. */
  BadInputException error(String message, int at) {
    int from = Math.max(0, at - LONGEST_QUOTE / 2);
    int to = Math.min(text.length(), from + LONGEST_QUOTE);
    String excerpt = text.substring(from, to).replaceAll("[\\s\\p{Cntrl}]", " ");
    return error(message + "\n    " + excerpt + "\n    " + " ".repeat(at - from) + "^");
  }

  /** Returns a part of the text in quotes, shortened if it is long. */
  String quote(int from, int to) {
    String part = text.substring(from, to).strip().replaceAll("\\s+", " ");
    boolean fits = part.length() <= LONGEST_QUOTE;
    return "'" + (fits ? part : part.substring(0, LONGEST_QUOTE) + "...") + "'";
  }
}
