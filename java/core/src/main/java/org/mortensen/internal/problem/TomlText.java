package org.mortensen.internal.problem;

import org.mortensen.internal.model.expression.Typography;
import org.mortensen.run.BadInputException;

/** Undoes what editors do to TOML, outside its strings and comments, and bounds its nesting. */
final class TomlText {
  static final int DEEPEST = 16;

  private final String source;
  private final char[] text;
  private int at;
  private int line = 1;

  private TomlText(String toml, String source) {
    this.source = source;
    text = toml.replace("\r\n", "\n").replace('\r', '\n').toCharArray();
  }

  /** Returns the text with plain line ends, spaces, minus signs and quotes. */
  static String plain(String toml, String source) {
    TomlText cleaner = new TomlText(toml, source);
    cleaner.clean();
    return new String(cleaner.text);
  }

  private void clean() {
    int depth = 0;
    int dots = 0;
    while (at < text.length) {
      char typed = text[at];
      char c = Typography.plain(typed);
      text[at++] = c;
      switch (c) {
        case '"', '\'' -> skipString(c, c != typed);
        case '#' -> skipComment();
        case '[', '{' -> depth++;
        case ']', '}' -> depth = Math.max(0, depth - 1);
        case '.' -> dots++;
        default -> {}
      }
      dots = c == '\n' || c == ',' || c == '=' ? 0 : dots;
      line += c == '\n' ? 1 : 0;
      if (depth > DEEPEST || dots > DEEPEST) {
        throw new BadInputException(
            "%s, line %d: tables or lists are nested more than %d deep. Check the brackets"
                .formatted(source, line, DEEPEST));
      }
    }
  }

  private void skipComment() {
    while (at < text.length && text[at] != '\n') {
      at++;
    }
  }

  /** A typographic quote closes a string that one opened, or that no plain quote closes. */
  private void skipString(char quote, boolean typographic) {
    boolean multiline = sees(quote, at) && sees(quote, at + 1);
    int candidate = -1;
    for (at += multiline ? 2 : 0; at < text.length && (multiline || text[at] != '\n'); at++) {
      line += text[at] == '\n' ? 1 : 0;
      if (text[at] == '\\' && quote == '"' && !sees('\n', at + 1)) {
        at++;
      } else if (multiline) {
        if (sees(quote, at) && sees(quote, at + 1) && sees(quote, at + 2) && !sees(quote, at + 3)) {
          at += 3;
          return;
        }
      } else if (Typography.plain(text[at]) == quote) {
        if (typographic || text[at] == quote) {
          text[at++] = quote;
          return;
        }
        candidate = candidate < 0 ? at : candidate;
      }
    }
    if (candidate >= 0) {
      text[candidate] = quote;
      at = candidate + 1;
    }
  }

  private boolean sees(char c, int position) {
    return position < text.length && text[position] == c;
  }
}
