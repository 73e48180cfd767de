package org.mortensen.cli.reproduce;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.mortensen.internal.observer.PolynomialEstimate;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.run.NoSolutionException;

/**
 * One run of an observer, which may have failed.
 *
 * @param failure the cause, without its remedy; empty if there is an estimate
 */
record Trial(Optional<Trajectory> estimate, int samples, String failure) {
  static final String FAILED = "failed";

  /** The columns of {@link #row}. */
  static final List<String> COLUMNS = List.of("run", "samples", "published", "measured", "note");

  static Trial of(Supplier<PolynomialEstimate> observer) {
    try {
      PolynomialEstimate result = observer.get();
      return new Trial(Optional.of(result.estimate()), result.samples(), "");
    } catch (NoSolutionException e) {
      String cause = String.valueOf(e.getMessage()).split("\\. |, ", 2)[0];
      return new Trial(Optional.empty(), 0, cause);
    }
  }

  /** Wraps an estimate that took no samples. */
  static Trial of(Trajectory estimate) {
    return new Trial(Optional.of(estimate), 0, "");
  }

  /** Returns the relative L2 error to two digits, or {@link #FAILED}. */
  String error(Trajectory reference) {
    return estimate
        .map(found -> Findings.twoDigits(PaperProblem.error(found, reference)))
        .orElse(FAILED);
  }

  List<String> row(String run, String published, Trajectory reference) {
    String count = samples > 0 ? Integer.toString(samples) : "-";
    return List.of(run, count, published, error(reference), failure);
  }
}
