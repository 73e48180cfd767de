package org.mortensen.cli;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The few lines that tell the user how a run went. */
final class ClosingLines {
  private static final int MOST_PARAMETERS = 12;

  private ClosingLines() {}

  /** Words the text of {@code summary.json}. */
  static List<String> of(String json, double seconds) {
    JsonObject summary = JsonParser.parseString(json).getAsJsonObject();
    List<String> lines = new ArrayList<>();
    lines.add(
        format(
            "Estimated %s at %s in %.1f s (%s, %s%s).",
            count(summary.get("states").getAsLong(), "state"),
            count(summary.get("rows").getAsLong(), "time"),
            seconds,
            summary.get("method").getAsString(),
            summary.get("backend").getAsString(),
            samples(summary)));
    lines.add(
        format(
            "The estimated error is %.1e, for a tolerance of %.1e.",
            number(summary, "estimated_error"), number(summary, "tolerance")));
    addEstimates(summary, "parameters", "%s", lines);
    addEstimates(summary, "noise", "std of %s", lines);
    return lines;
  }

  /** Returns "1 state" or "2 states". */
  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  private static void addEstimates(
      JsonObject summary, String key, String label, List<String> lines) {
    if (!(summary.get(key) instanceof JsonObject estimates)) {
      return;
    }
    for (String name : estimates.keySet().stream().limit(MOST_PARAMETERS).toList()) {
      JsonObject found = estimates.getAsJsonObject(name);
      lines.add(
          format(
              "  %s = %.6g +- %.2g",
              format(label, name), number(found, "estimate"), number(found, "std")));
    }
    if (estimates.size() > MOST_PARAMETERS) {
      lines.add("  and " + (estimates.size() - MOST_PARAMETERS) + " more");
    }
  }

  private static String samples(JsonObject summary) {
    long samples = summary.get("samples").getAsLong();
    long reused = summary.get("samples_reused").getAsLong();
    return (samples == 0 ? "" : ", " + count(samples, "sample"))
        + (reused == 0 ? "" : ", " + reused + " reused");
  }

  private static double number(JsonObject object, String key) {
    JsonElement value = object.get(key);
    return value.isJsonNull() ? Double.NaN : value.getAsDouble();
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
