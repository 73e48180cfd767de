package org.mortensen.internal.problem;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.run.BadInputException;

/** The Jazzer target for the problem file. Any failure but a {@link BadInputException} is a bug. */
public final class ProblemFileFuzzer {
  /** Larger models are right but slow, and would pass for hangs. */
  private static final int MOST_STATES = 50;

  private ProblemFileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] bytes) {
    exercise(new String(bytes, StandardCharsets.UTF_8), List.of());
  }

  /** Loads and evaluates a problem, and returns whether it was accepted. */
  static boolean exercise(String toml, List<String> overrides) {
    try {
      Model model = ProblemFile.parse(toml, Path.of(""), "fuzz.toml", overrides).model();
      if (model.states() <= MOST_STATES) {
        double[] z = new double[model.states() + model.disturbances()];
        var unused = model.explainNonFinite(0, z, new double[model.inputs()], Order.HESSIAN);
      }
      return true;
    } catch (BadInputException e) {
      if (!String.valueOf(e.getMessage()).matches("(?s)(fuzz\\.toml|--set ).*")) {
        throw new AssertionError("the message does not name its place", e);
      }
      return false;
    }
  }
}
