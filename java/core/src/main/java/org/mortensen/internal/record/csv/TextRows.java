package org.mortensen.internal.record.csv;

import java.io.InputStream;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.support.files.TextLines;

/** The rows of a file as text. A quoted cell may run over several lines, which a blank joins. */
final class TextRows implements Lines {
  private static final int MAX_LINES_IN_ROW = 100;
  private static final String DELIMITERS = ",;\t|";

  private final TextLines text;
  private final String name;
  private long number;

  TextRows(InputStream in, String name, Dialect dialect) {
    this.name = name;
    text = new TextLines(in, name, dialect.encoding());
  }

  @Override
  public @Nullable String next() {
    String row = text.next();
    number = text.number();
    if (row == null || row.indexOf('"') < 0 || Lines.isComment(row)) {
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

  @Override
  public long number() {
    return number;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Optional<byte[]> legacyBytes() {
    return text.legacyBytes().filter(bytes -> text.number() == number);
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
