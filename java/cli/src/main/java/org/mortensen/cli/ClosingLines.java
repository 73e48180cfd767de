package org.mortensen.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.mortensen.internal.estimation.results.Summary;

/** The few lines that tell the user how a run went. */
final class ClosingLines {
  private static final int MOST_PARAMETERS = 12;

  private ClosingLines() {}

  static List<String> of(Summary summary, double seconds) {
    List<String> lines = new ArrayList<>();
    lines.add(
        format(
            "Estimated %s at %s in %.1f s (%s, %s%s).",
            count(summary.states(), "state"),
            count(summary.rows(), "time"),
            seconds,
            summary.method().label(),
            summary.backend(),
            samples(summary)));
    lines.add(
        format(
            "The estimated error is %.1e, for a tolerance of %.1e.",
            summary.estimatedError(), summary.tolerance()));
    List<Summary.Parameter> parameters = summary.parameters();
    for (Summary.Parameter p : parameters.stream().limit(MOST_PARAMETERS).toList()) {
      lines.add(format("  %s = %.6g +- %.2g", p.name(), p.estimate(), p.std()));
    }
    if (parameters.size() > MOST_PARAMETERS) {
      lines.add("  and " + (parameters.size() - MOST_PARAMETERS) + " more");
    }
    return lines;
  }

  /** Returns "1 state" or "2 states". */
  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  private static String samples(Summary summary) {
    String used = summary.samples() == 0 ? "" : ", " + count(summary.samples(), "sample");
    return used + (summary.samplesReused() == 0 ? "" : ", " + summary.samplesReused() + " reused");
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
