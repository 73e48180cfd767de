package org.mortensen.internal.record.csv;

import java.io.InputStream;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.support.files.TextLines;
import org.mortensen.run.BadInputException;

/** The rows of a file as text. A quoted cell may run over several lines, which a blank joins. */
final class Lines {
  private static final int MAX_LINES_IN_ROW = 100;
  private static final String DELIMITERS = ",;\t|";
  private static final Pattern COMMENT = Pattern.compile("\\h*+(\"?)(?:#++|%++|//++|!++)\\h*+");

  private final TextLines text;
  private final String name;
  private long number;

  Lines(InputStream in, String name, Dialect dialect) {
    this.name = name;
    text = new TextLines(in, name, dialect.encoding());
  }

  /** Returns the next row, or null after the last. */
  @Nullable String next() {
    String row = text.next();
    number = text.number();
    if (row == null || row.indexOf('"') < 0 || isComment(row)) {
      return row;
    }
    while (endsInQuotes(row)) {
      String more = text.next();
      if (more == null
          || text.number() - number > MAX_LINES_IN_ROW
          || row.length() > TextLines.MAX_LINE) {
        throw openQuote();
      }
      row += ' ' + more;
    }
    return row;
  }

  /** Returns the line on which the last row began. */
  long number() {
    return number;
  }

  String name() {
    return name;
  }

  /** Returns the bytes of the last row, if it is one line in an unknown code page. */
  Optional<byte[]> legacyBytes() {
    return text.legacyBytes().filter(bytes -> text.number() == number);
  }

  BadInputException error(long line, String cause) {
    return new BadInputException(name + ":" + line + ": " + cause);
  }

  BadInputException openQuote() {
    return error(number, "a quotation mark opens a cell and none closes it. Add or remove one.");
  }

  static boolean isComment(String row) {
    if (row.isEmpty() || Character.isLetterOrDigit(row.charAt(0))) {
      return false;
    }
    return COMMENT.matcher(row).lookingAt() && !CellText.startsWithSpreadsheetError(row);
  }

  /** Returns a comment without its marker. */
  static String uncommented(String comment) {
    Matcher marker = COMMENT.matcher(comment);
    return marker.lookingAt() ? marker.group(1) + comment.substring(marker.end()) : comment;
  }

  /** Only a quotation mark at the start of a cell opens it: the one in 5" pipe does not. */
  private static boolean endsInQuotes(String row) {
    boolean quoted = false;
    boolean mayOpen = true;
    for (int i = 0; i < row.length(); i++) {
      char c = row.charAt(i);
      if (c == '"' && (quoted || mayOpen)) {
        quoted = !quoted;
        mayOpen = true;
      } else if (!quoted && c != ' ') {
        mayOpen = DELIMITERS.indexOf(c) >= 0;
      }
    }
    return quoted;
  }
}
