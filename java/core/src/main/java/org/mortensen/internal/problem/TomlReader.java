package org.mortensen.internal.problem;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.mortensen.internal.problem.Entry.Section;
import org.mortensen.run.BadInputException;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseOptions;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** Reads TOML into {@link Entry}s that know their lines. */
final class TomlReader {
  private static final int LONGEST_QUOTE = 120;

  private TomlReader() {}

  static Section document(String toml, String source) {
    String text = TomlText.plain(toml, source);
    TomlParseResult result = Toml.parse(text, TomlParseOptions.sourceless());
    if (result.hasErrors()) {
      throw syntaxError(result.errors().get(0), text, source);
    }
    return section(result, line -> source + ", line " + line);
  }

  /** Returns the TOML value that a text is, or else the text itself. */
  static Object value(String text, String place) {
    TomlParseResult result =
        Toml.parse(TomlText.plain("value = " + text, place), TomlParseOptions.sourceless());
    Object value = result.hasErrors() || result.size() != 1 ? null : result.get("value");
    return value == null ? text : convert(value, line -> place);
  }

  private static Section section(TomlTable table, IntFunction<String> places) {
    Section section = new Section();
    for (Map.Entry<String, Object> entry : table.entrySet()) {
      TomlPosition position = table.inputPositionOf(List.of(entry.getKey()));
      String place = places.apply(position == null ? 1 : position.line());
      section.entries().put(entry.getKey(), new Entry(place, convert(entry.getValue(), places)));
    }
    return section;
  }

  private static Object convert(Object value, IntFunction<String> places) {
    if (value instanceof TomlTable table) {
      return section(table, places);
    }
    if (value instanceof TomlArray array) {
      return array.toList().stream().map(item -> convert(item, places)).toList();
    }
    if (value instanceof Number number) {
      return number.doubleValue();
    }
    return value instanceof Boolean || value instanceof String ? value : new Entry.Moment();
  }

  private static BadInputException syntaxError(TomlParseError error, String text, String source) {
    int number = error.position().line();
    String line = text.lines().skip(number - 1L).findFirst().orElse("").strip();
    line = line.substring(0, Math.min(line.length(), LONGEST_QUOTE)).replaceAll("\\p{Cntrl}", " ");
    String cause = String.valueOf(error.getMessage());
    return new BadInputException(
        "%s, line %d: this is not valid TOML (column %d: %s). %s\n    %s"
            .formatted(
                source, number, error.position().column(), cause, remedy(line, cause), line));
  }

  private static String remedy(String line, String cause) {
    String bare = line.replaceAll("\"[^\"]*\"|'[^']*'", "\"\"").replaceAll("#.*", "");
    if (cause.contains("previously defined")) {
      return "Give each key and each [heading] once.";
    }
    if (line.contains("\\")) {
      return "Write / in a path, or put text with \\ in single quotes.";
    }
    if (bare.matches("\\w+\\s*\\[.*\\]\\s*=.*")) {
      return "Put a family's key in quotes, as in \"x[i=1:N]\".";
    }
    if (bare.matches("[^\\[]*\\d,\\d.*")) {
      return "Write a decimal point, not a comma.";
    }
    if (bare.matches(".*([=,\\[]\\s*-?\\.\\d|\\d\\.(\\D|$)).*")) {
      return "Write a digit on both sides of a decimal point, as in 0.5 and 2.0.";
    }
    if (bare.matches(".*=\\s*([^\\s\"'{\\[\\d]|[\\d.]+\\s*[-+*/^]).*")) {
      return "Put text and expressions in quotes.";
    }
    return "Each line is a [heading] or key = value. Check the quotes, commas and brackets.";
  }
}
