package org.mortensen.internal.problem;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.internal.model.expression.Source;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.internal.problem.Entry.Section;
import org.mortensen.run.BadInputException;

/**
 * A table of the problem file, with the overrides applied. An absent key gives an empty result, and
 * a value of the wrong kind gives an error that names its line.
 */
final class Table {
  /** Evaluates the constant expressions that stand for numbers. */
  @FunctionalInterface
  interface Constants {
    double evaluate(String expression, String where);
  }

  private final String place;
  private final String path;
  private final Map<String, Entry> entries;
  private final Constants constants;

  Table(String place, String path, Section section, Constants constants) {
    this.place = place;
    this.path = path;
    this.entries = section.entries();
    this.constants = constants;
  }

  /** Returns the keys in the file's order. */
  List<String> keys() {
    return List.copyOf(entries.keySet());
  }

  boolean has(String key) {
    return entries.containsKey(key);
  }

  boolean isTable(String key) {
    return value(key) instanceof Section;
  }

  boolean isFlag(String key) {
    return value(key) instanceof Boolean;
  }

  /** Refuses any other key, and suggests the nearest of these. */
  Table allowOnly(String... allowed) {
    List<String> known = List.of(allowed);
    for (String key : entries.keySet()) {
      if (!known.contains(key)) {
        String list = "The keys here are " + String.join(", ", known) + ".";
        throw error(key, "unknown key. " + Spelling.suggest(key, known, list));
      }
    }
    return this;
  }

  /** Returns a nested table, which is empty if absent. */
  Table table(String key) {
    Object value = Objects.requireNonNullElseGet(value(key), Section::new);
    if (value instanceof Section section) {
      return new Table(placeOf(key), pathOf(key), section, constants);
    }
    throw error(key, "this must be a table, in braces or under a [heading] of its own");
  }

  /** Returns a string, or the digits of a number. */
  Optional<String> text(String key) {
    Object value = value(key);
    if (value instanceof Double number) {
      return Optional.of(Numerals.of(toNumber(key, number)));
    }
    if (value == null || value instanceof String) {
      return Optional.ofNullable((String) value);
    }
    throw error(key, "this must be a number, or text in quotes");
  }

  /** Returns a list's items as text. A lone value is a list of one, and an absent key of none. */
  List<String> texts(String key) {
    if (!(value(key) instanceof List<?> list)) {
      return text(key).stream().toList();
    }
    List<String> texts = new ArrayList<>();
    flatten(key, list, texts);
    return texts;
  }

  /** Returns the length of a list, then that of its rows, and so on; nothing for a lone value. */
  List<Integer> shape(String key) {
    return shapeOf(key, value(key));
  }

  /** Returns an expression for all members of a family, or a list with one for each. */
  List<Source> expressions(String key, String fallback) {
    List<String> texts = has(key) ? texts(key) : List.of(fallback);
    if (texts.isEmpty()) {
      throw error(key, "the list is empty. Give a value");
    }
    String where = where(key);
    return texts.stream().map(text -> new Source(where, text)).toList();
  }

  /** Returns the key itself, as text to parse. */
  Source key(String key) {
    return new Source(where(key), key);
  }

  /** Returns one of the given lower-case words, which the file may write in any case. */
  Optional<String> choice(String key, String... words) {
    Optional<String> word = text(key).map(text -> text.strip().toLowerCase(Locale.ROOT));
    if (word.isPresent() && !List.of(words).contains(word.get())) {
      String hint = Spelling.suggest(word.get(), List.of(words), "");
      String known = String.join(", ", words);
      throw error(key, ("'" + word.get() + "' is not one of " + known + ". " + hint).strip());
    }
    return word;
  }

  Optional<Boolean> flag(String key) {
    Object value = value(key);
    if (value == null || value instanceof Boolean) {
      return Optional.ofNullable((Boolean) value);
    }
    throw error(key, "this must be true or false, without quotes");
  }

  /** Returns a finite number, given as such or as a constant expression. */
  OptionalDouble number(String key) {
    Object value = value(key);
    return value == null ? OptionalDouble.empty() : OptionalDouble.of(toNumber(key, value));
  }

  OptionalDouble positive(String key) {
    OptionalDouble number = number(key);
    if (number.isPresent() && number.getAsDouble() <= 0) {
      throw error(key, "this must be above 0, but is " + Numerals.of(number.getAsDouble()));
    }
    return number;
  }

  /** Returns a whole number within the inclusive bounds. */
  OptionalInt integer(String key, int least, int most) {
    if (!has(key)) {
      return OptionalInt.empty();
    }
    double number = number(key).orElseThrow();
    if (number != Math.rint(number) || number < least || number > most) {
      String range = "from " + least + " to " + most;
      throw error(key, "this must be a whole number " + range + ", but is " + Numerals.of(number));
    }
    return OptionalInt.of((int) number);
  }

  Optional<double[]> numbers(String key) {
    Object value = value(key);
    if (value == null) {
      return Optional.empty();
    }
    if (value instanceof List<?> list) {
      return Optional.of(list.stream().mapToDouble(item -> toNumber(key, item)).toArray());
    }
    throw error(key, "this must be a list of numbers, such as [1, 2, 3]");
  }

  /** Returns the file, line and dotted key; the table's own line if the key is absent. */
  String where(String key) {
    return placeOf(key) + ", " + pathOf(key);
  }

  /** Returns the failure to throw for a key, from its cause and remedy. */
  BadInputException error(String key, String message) {
    return new BadInputException(where(key) + ": " + message);
  }

  private void flatten(String key, List<?> list, List<String> texts) {
    for (Object item : list) {
      if (item instanceof List<?> row) {
        flatten(key, row, texts);
      } else if (item instanceof Double number) {
        texts.add(Numerals.of(toNumber(key, number)));
      } else if (item instanceof String text) {
        texts.add(text);
      } else {
        throw error(key, "each item must be a number, or text in quotes");
      }
    }
  }

  private List<Integer> shapeOf(String key, @Nullable Object value) {
    if (!(value instanceof List<?> list)) {
      return List.of();
    }
    List<List<Integer>> rows = list.stream().map(row -> shapeOf(key, row)).distinct().toList();
    if (rows.size() > 1) {
      throw error(key, "the rows of the list differ in length. Fill them up");
    }
    List<Integer> shape = new ArrayList<>(List.of(list.size()));
    rows.forEach(shape::addAll);
    return shape;
  }

  private double toNumber(String key, Object value) {
    if (value instanceof String expression) {
      return constants.evaluate(expression, where(key));
    }
    if (value instanceof Double number && Double.isFinite(number)) {
      return number;
    }
    throw error(key, "this must be a finite number, or a constant expression in quotes");
  }

  private @Nullable Object value(String key) {
    Entry entry = entries.get(key);
    return entry == null ? null : entry.value();
  }

  private String placeOf(String key) {
    Entry entry = entries.get(key);
    return entry == null ? place : entry.place();
  }

  private String pathOf(String key) {
    return path.isEmpty() ? key : path + "." + (key.contains("[") ? '"' + key + '"' : key);
  }
}
