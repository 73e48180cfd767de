package org.mortensen.internal.problem;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.internal.problem.Entry.Section;
import org.mortensen.run.BadInputException;

/** Applies {@code --set KEY=VALUE} to a problem file's tables. */
final class Overrides {
  private static final Set<String> BY_NAME =
      Set.of("parameters", "definitions", "states", "disturbances", "inputs", "outputs");

  private final Section root;
  private final Set<String> newNames = new LinkedHashSet<>();

  Overrides(Section root) {
    this.root = root;
  }

  /** Returns the keys of the parameters and definitions that the file itself does not have. */
  Set<String> newNames() {
    return newNames;
  }

  /** Sets a key. An empty value removes it. */
  void apply(String override) {
    String place = "--set " + override;
    List<String> path = new ArrayList<>();
    String value = override.substring(readKey(override, path, place)).strip();
    set(root, path, 0, value, place);
  }

  private void set(Section section, List<String> path, int depth, String value, String place) {
    boolean named = depth == 1 && BY_NAME.contains(path.get(0));
    boolean last = depth == path.size() - 1;
    Map<String, Entry> entries = section.entries();
    for (String key : matches(entries.keySet(), path.get(depth), named)) {
      Entry old = entries.get(key);
      if (old == null && value.isEmpty()) {
        String hint = Spelling.suggest(key, entries.keySet(), "Give a value after =.");
        throw new BadInputException(place + ": there is no key '" + key + "' to remove. " + hint);
      }
      if (old == null && named && List.of("parameters", "definitions").contains(path.get(0))) {
        newNames.add(key);
      }
      if (old == null && named && !last && path.get(0).equals("states")) {
        refuseMisspelt(key, entries.keySet(), path, place);
      }
      if (last && value.isEmpty()) {
        entries.remove(key);
      } else if (last) {
        entries.put(key, new Entry(place, TomlReader.value(value, place)));
      } else if (old != null && old.value() instanceof Section inner) {
        set(inner, path, depth + 1, value, place);
      } else {
        Section inner = new Section();
        if (old != null && named && path.get(0).equals("parameters")) {
          inner.entries().put("mean", old); // parameters.k.std=0.1 has k estimated, from its value
        }
        entries.put(key, new Entry(place, inner));
        set(inner, path, depth + 1, value, place);
      }
    }
  }

  /** A new state starts with its rate, so any other key of an unknown state is a slip. */
  private static void refuseMisspelt(
      String key, Set<String> known, List<String> path, String place) {
    if (!path.get(2).equals("rate")) {
      String hint = Spelling.suggest(key, known, "Its keys are " + String.join(", ", known) + ".");
      throw new BadInputException(place + ": [states] has no key '" + key + "'. " + hint);
    }
  }

  /** Returns the keys that a part stands for: spaces aside, itself, or all keys of its family. */
  private static List<String> matches(Set<String> keys, String part, boolean families) {
    if (keys.contains(part)) {
      return List.of(part);
    }
    String wanted = part.replace(" ", "");
    List<String> found = new ArrayList<>();
    for (String key : keys) {
      String compact = key.replace(" ", "");
      if (compact.equals(wanted) || (families && compact.startsWith(wanted + "["))) {
        found.add(key);
      }
    }
    return found.isEmpty() ? List.of(part) : found;
  }

  /**
   * Splits the dotted key into the path, and returns where the value starts. Brackets protect what
   * they hold as quotes do, since a shell takes the quotes away.
   */
  private static int readKey(String override, List<String> path, String place) {
    StringBuilder part = new StringBuilder();
    char quote = 0;
    int brackets = 0;
    for (int at = 0; at < override.length() && path.size() < TomlText.DEEPEST; at++) {
      char c = override.charAt(at);
      if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
        quote = quote == 0 ? c : 0;
      } else if (quote == 0 && brackets == 0 && (c == '.' || c == '=')) {
        if (part.toString().isBlank()) {
          break;
        }
        path.add(part.toString().strip());
        part.setLength(0);
        if (c == '=') {
          return at + 1;
        }
      } else {
        brackets += quote != 0 ? 0 : c == '[' ? 1 : c == ']' ? -1 : 0;
        part.append(c);
      }
    }
    throw new BadInputException(
        place + ": write KEY=VALUE with a dotted key of the file, as in parameters.N=25");
  }
}
