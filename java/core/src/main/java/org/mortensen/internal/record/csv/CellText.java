package org.mortensen.internal.record.csv;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The ways in which programs and people spell a missing value, a truth value and a name. */
final class CellText {
  private static final int SHOWN = 40;
  private static final int NAMES_SHOWN = 20;
  private static final Set<String> MISSING =
      Set.of(
          "",
          "na",
          "n/a",
          "n.a.",
          "<na>",
          "nan",
          "-nan",
          "+nan",
          "nan(ind)",
          "-nan(ind)",
          "nat",
          "1.#qnan",
          "-1.#ind",
          "null",
          "(null)",
          "none",
          "nil",
          "missing",
          "\\n",
          "?",
          ".",
          "-",
          "--",
          "---",
          "–",
          "—");
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile(
          "(?i)\\h*+\"?#(?:N/A|NA|NV|DIV/0!|VALUE!|WERT!|NUM!|REF!|NULL!|NAME\\?)(?![\\p{L}\\d])");
  private static final Pattern NUMERIC = Pattern.compile("(?!1/\\D)[-+−]?[.,]?\\p{Nd}");

  private static final Pattern SUMMARY =
      Pattern.compile("(?i)(?:(?:grand )?totals?|sum|mean|average):?");

  private CellText() {}

  /** Recognises the label of a row in which a spreadsheet sums up the others. */
  static boolean isSummary(String cell) {
    return !cell.isEmpty() && Character.isLetter(cell.charAt(0)) && SUMMARY.matcher(cell).matches();
  }

  static boolean isMissing(String cell) {
    return MISSING.contains(cell.toLowerCase(Locale.ROOT))
        || SPREADSHEET_ERROR.matcher(cell).matches();
  }

  static boolean startsWithSpreadsheetError(String row) {
    return SPREADSHEET_ERROR.matcher(row).lookingAt();
  }

  /** Returns 1 or 0 for the two positions of a switch, and NaN for any other text. */
  static double truth(String cell) {
    return switch (cell.toLowerCase(Locale.ROOT)) {
      case "true", "on" -> 1;
      case "false", "off" -> 0;
      default -> Double.NaN;
    };
  }

  /** Tells a value, even a malformed one, from a name or a unit such as 1/s. */
  static boolean looksLikeValue(String cell) {
    return NUMERIC.matcher(cell).lookingAt()
        || !Double.isNaN(truth(cell))
        || Timestamp.parse(cell).isPresent();
  }

  /**
   * Returns what is left of a name without its letter case, blanks, underscores and apostrophes.
   */
  static String folded(String name) {
    StringBuilder kept = new StringBuilder();
    Normalizer.normalize(name, Normalizer.Form.NFKC)
        .chars()
        .filter(c -> !Splitter.isBlank((char) c) && c != '_' && c != '\'' && c != '’')
        .forEach(c -> kept.append((char) c));
    return kept.toString().toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
  }

  /** Returns text from a file as it may stand in a message: short, and with no control codes. */
  static String shown(String text) {
    String start = text.length() > SHOWN ? text.substring(0, SHOWN) + "..." : text;
    return start.replaceAll("\\p{Cc}", "?");
  }

  static String quoted(String text) {
    return '"' + shown(text) + '"';
  }

  /** Returns the first few of some names, for a message. */
  static String list(List<String> names) {
    return names.stream().limit(NAMES_SHOWN).map(CellText::quoted).collect(Collectors.joining(", "))
        + (names.size() > NAMES_SHOWN ? " and more" : "");
  }
}
