package org.mortensen.internal.problem;

import java.nio.charset.StandardCharsets;
import java.util.List;

/** The Jazzer target for expressions: each input is a rate, and then the key of a family. */
public final class ExpressionFuzzer {
  private ExpressionFuzzer() {}

  public static void fuzzerTestOneInput(byte[] bytes) {
    String text = new String(bytes, StandardCharsets.UTF_8);
    ProblemFileFuzzer.exercise(ProblemFileTest.RING, List.of("states.x[i=2:N].rate=" + text));
    ProblemFileFuzzer.exercise(ProblemFileTest.RING, List.of("simulation.start.'" + text + "'=1"));
  }
}
