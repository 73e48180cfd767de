package org.mortensen.internal.problem;

import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    TomlParseResult result =
        parse(text)
            .orElseThrow(() -> syntaxError(fatalLine(text), "it cannot be parsed", text, source));
    if (result.hasErrors()) {
      TomlParseError error = result.errors().get(0);
      String cause = "column " + error.position().column() + ": " + error.getMessage();
      throw syntaxError(error.position().line(), cause, text, source);
    }
    return section(result, line -> source + ", line " + line);
  }

  /** Returns the TOML value that a text is, or else the text itself. */
  static Object value(String text, String place) {
    return parse(TomlText.plain("value = " + text, place))
        .filter(result -> !result.hasErrors() && result.size() == 1)
        .map(result -> result.get("value"))
        .map(value -> convert(value, line -> place))
        .orElse(text);
  }

  /** On some broken inline tables, tomlj throws where it should report an error. */
  private static Optional<TomlParseResult> parse(String text) {
    try {
      return Optional.of(Toml.parse(text, TomlParseOptions.sourceless()));
    } catch (RuntimeException e) {
      return Optional.empty();
    }
  }

  /** Finds by bisection the line with which the parser starts to throw. */
  private static int fatalLine(String text) {
    List<String> lines = text.lines().toList();
    int parsed = 0;
    int fatal = Math.max(1, lines.size());
    while (fatal - parsed > 1) {
      int middle = (parsed + fatal) / 2;
      if (parse(String.join("\n", lines.subList(0, middle)) + "\n").isPresent()) {
        parsed = middle;
      } else {
        fatal = middle;
      }
    }
    return fatal;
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

  private static BadInputException syntaxError(
      int number, String cause, String text, String source) {
    String line = text.lines().skip(number - 1L).findFirst().orElse("").strip();
    line = line.substring(0, Math.min(line.length(), LONGEST_QUOTE)).replaceAll("\\p{Cntrl}", " ");

    return new BadInputException(
        "%s, line %d: this is not valid TOML (%s). %s\n    %s"
            .formatted(source, number, cause, remedy(line, cause), line));
  }

  private static String remedy(String line, String cause) {
    String bare = line.replaceAll("\"[^\"]*\"|'[^']*'", "\"\"").replaceAll("#.*", "");
    if (cause.contains("previously defined")) {
      return "Give each key and each [heading] once.";
    }
    if (line.startsWith("```")) {
      return "Remove the Markdown fence.";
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
