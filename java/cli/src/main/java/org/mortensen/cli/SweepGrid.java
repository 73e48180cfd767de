package org.mortensen.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mortensen.run.BadInputException;

/** Every combination of the values that {@code --set} and {@code --seeds} list. */
final class SweepGrid {
  static final int MAX_CASES = 100_000;

  private static final String SEED = "simulation.seed";
  private static final Pattern SEEDS = Pattern.compile("(\\d{1,9})(?::(\\d{1,9}))?");

  private final List<Axis> axes = new ArrayList<>();
  private final int size;

  /** A key with its values. One that has a heading is a column of the table. */
  private record Axis(String key, List<String> values, String heading) {
    boolean shown() {
      return !heading.isEmpty();
    }
  }

  /** One combination: its overrides, and its value for each of the {@link #headings}. */
  record Case(List<String> overrides, List<String> values) {}

  SweepGrid(List<String> settings, List<String> seeds) {
    settings.forEach(setting -> axes.add(axis(setting)));
    if (!seeds.isEmpty()) {
      axes.add(new Axis(SEED, expanded(seeds), "seed"));
    }
    long cases = 1;
    for (Axis axis : axes) {
      cases *= axis.values().size();
      if (cases > MAX_CASES) {
        throw tooLarge();
      }
      if (axis.shown()
          && axes.stream().filter(other -> other.key().equals(axis.key())).count() > 1) {
        throw new BadInputException(
            axis.key() + " is set twice. List all its values at once, with commas between them.");
      }
    }
    size = (int) cases;
  }

  int size() {
    return size;
  }

  List<String> headings() {
    return axes.stream().filter(Axis::shown).map(Axis::heading).toList();
  }

  /** Returns a combination. The last key, or the seed, changes fastest. */
  Case get(int index) {
    List<String> overrides = new ArrayList<>();
    List<String> values = new ArrayList<>();
    int stride = size;
    for (Axis axis : axes) {
      stride /= axis.values().size();
      String value = axis.values().get(index / stride % axis.values().size());
      overrides.add(axis.key() + "=" + value);
      if (axis.shown()) {
        values.add(value);
      }
    }
    return new Case(overrides, values);
  }

  /** Returns the first combination, and those that differ from it in one key's value. */
  List<Case> trials() {
    List<Case> trials = new ArrayList<>(List.of(get(0)));
    int stride = size;
    for (Axis axis : axes) {
      stride /= axis.values().size();
      for (int k = 1; k < axis.values().size() && !axis.key().equals(SEED); k++) {
        trials.add(get(k * stride));
      }
    }
    return trials;
  }

  private static Axis axis(String setting) {
    List<String> sides = split(setting, '=');
    if (sides.size() < 2) {
      throw new BadInputException(
          "--set " + setting + ": write KEY=VALUE or KEY=VALUE,VALUE, as in parameters.N=5,10");
    }
    String key = sides.get(0).strip();
    String list = setting.substring(sides.get(0).length() + 1).strip();
    List<String> values = split(list, ',').stream().map(String::strip).toList();
    if (values.size() == 1 || list.equals(",")) {
      return new Axis(key, List.of(list), "");
    }
    if (values.contains("")) {
      throw new BadInputException("--set " + setting + ": a value is empty. Remove a comma.");
    }
    return new Axis(key, values, key);
  }

  /** Splits at each mark that stands outside all quotes and brackets. */
  private static List<String> split(String text, char mark) {
    List<String> parts = new ArrayList<>();
    int from = 0;
    int depth = 0;
    char quote = 0;
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
        quote = quote == 0 ? c : 0;
      } else if (quote == 0 && depth == 0 && c == mark) {
        parts.add(text.substring(from, at));
        from = at + 1;
      } else if (quote == 0) {
        depth += "([{".indexOf(c) >= 0 ? 1 : ")]}".indexOf(c) >= 0 ? -1 : 0;
      }
    }
    parts.add(text.substring(from));
    return parts;
  }

  private static List<String> expanded(List<String> seeds) {
    List<String> all = new ArrayList<>();
    for (String item : seeds) {
      Matcher range = SEEDS.matcher(item.strip());
      int first = range.matches() ? Integer.parseInt(range.group(1)) : -1;
      int last = first < 0 || range.group(2) == null ? first : Integer.parseInt(range.group(2));
      if (first < 0 || last < first) {
        throw new BadInputException(
            "--seeds " + item + ": give whole numbers or rising ranges, as in 1,2,7 or 1:20");
      }
      if (all.size() + last - first >= MAX_CASES) {
        throw tooLarge();
      }
      for (int seed = first; seed <= last; seed++) {
        all.add(Integer.toString(seed));
      }
    }
    return all;
  }

  private static BadInputException tooLarge() {
    return new BadInputException(
        "the sweep has more than the limit of "
            + MAX_CASES
            + " cases. List fewer values or seeds.");
  }
}
