package org.mortensen.internal.report.html;

import java.util.List;

/** What a page says before its plots. All of it is plain text. */
public record Verdict(
    Tone tone, String headline, List<String> paragraphs, List<String> warnings, List<Fact> facts) {
  /** How far the result can be trusted. */
  public enum Tone {
    GOOD,
    DOUBTFUL,
    MISSED
  }

  /** A figure of the run, with its name. */
  public record Fact(String name, String value) {}
}
