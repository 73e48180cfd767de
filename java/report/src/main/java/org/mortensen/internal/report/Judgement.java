package org.mortensen.internal.report;

import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.fit.ValueError;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.html.Verdict;
import org.mortensen.internal.report.html.Verdict.Fact;
import org.mortensen.internal.report.html.Verdict.Tone;

/** Puts into words how a run was computed and how far it can be trusted. */
final class Judgement {
  private final Estimation run;

  private Judgement(Estimation run) {
    this.run = run;
  }

  /** Takes the most points that a curve of the page has, to say so if the record has more. */
  static Verdict of(Estimation run, int limit) {
    Judgement judgement = new Judgement(run);
    List<String> paragraphs = new ArrayList<>(List.of(judgement.method() + judgement.error()));
    String comparison = (judgement.againstKalman() + judgement.againstTruth()).strip();
    if (!comparison.isEmpty()) {
      paragraphs.add(comparison);
    }
    run.valueError().map(Judgement::storedPolynomial).ifPresent(paragraphs::add);
    int longest = Math.max(run.estimate().times().length, run.measurements().rows().times().length);
    if (longest > limit) {
      paragraphs.add(
          "The plots thin "
              + Digits.count(longest)
              + " rows to at most "
              + Digits.count(limit)
              + " points a curve, and keep the highest and lowest of each stretch. The CSV files"
              + " hold every output time.");
    }
    List<String> warnings = new ArrayList<>(run.warnings());
    if (run.shortfall().isPresent() && !warnings.contains(run.shortfall().get())) {
      warnings.add(0, run.shortfall().get());
    }
    return new Verdict(
        judgement.tone(), judgement.headline(), paragraphs, warnings, judgement.facts());
  }

  private boolean isAccurate() {
    return run.shortfall().isEmpty() && run.estimatedError() <= run.tolerance();
  }

  private Tone tone() {
    if (run.shortfall().isPresent()) {
      return Tone.MISSED;
    }
    return isAccurate() && run.warnings().isEmpty() ? Tone.GOOD : Tone.DOUBTFUL;
  }

  private String headline() {
    String subject = run.method() == Method.EKF ? "The extended Kalman filter" : "The estimate";
    if (!isAccurate()) {
      boolean unknown = run.shortfall().isEmpty() && Double.isNaN(run.estimatedError());
      return subject + (unknown ? " has an unknown error" : " misses the tolerance");
    }
    int count = run.warnings().size();
    String warnings = count == 0 ? "no warnings" : count == 1 ? "a warning" : count + " warnings";
    return subject + " meets the tolerance, with " + warnings;
  }

  private String method() {
    return switch (run.method()) {
      case EQUATION ->
          "This is the minimum-energy estimate, from the observer equation with the gain of a"
              + " polynomial fitted to the value function V.";
      case MINIMIZE ->
          "This is the minimum-energy estimate, from the minimiser of a polynomial fitted to the"
              + " value function V.";
      case EXACT -> "This is the minimum-energy estimate, from open-loop solves with a free end.";
      case EKF ->
          "This is the extended Kalman filter, which equals the minimum-energy estimate only for a"
              + " linear model.";
    };
  }

  private String error() {
    if (!Double.isFinite(run.estimatedError())) {
      return " Its numerical error could not be estimated.";
    }
    return " Its relative numerical error is about "
        + Digits.significant(run.estimatedError(), 2)
        + ", against a tolerance of "
        + Digits.significant(run.tolerance(), 2)
        + ". The bands show the uncertainty that the noise leaves.";
  }

  private static String storedPolynomial(ValueError error) {
    if (error.samples() == 0) {
      return "The error of the stored polynomial could not be measured.";
    }
    return "Inside its boxes, the stored polynomial has a relative error of "
        + Digits.significant(error.value(), 2)
        + " in V, "
        + Digits.significant(error.gradient(), 2)
        + " in the gradient and "
        + Digits.significant(error.hessian(), 2)
        + " in the Hessian, at "
        + Digits.count(error.samples())
        + " exact samples that the fit did not see.";
  }

  private String againstKalman() {
    Trajectory estimate = run.estimate();
    if (run.ekf().isEmpty() || estimate.std().isEmpty()) {
      return "";
    }
    double[][] kalman = run.ekf().get().states();
    double[][] std = estimate.std().get();
    double largest = 0;
    int worstState = 0;
    for (int row = 0; row < kalman.length; row++) {
      for (int state = 0; state < kalman[row].length; state++) {
        double gap = Math.abs(kalman[row][state] - estimate.states()[row][state]) / std[row][state];
        if (gap > largest) {
          largest = gap;
          worstState = state;
        }
      }
    }
    if (largest < 0.01) {
      return "The extended Kalman filter (EKF) stays within 0.01 std of it.";
    }
    return "The extended Kalman filter (EKF) departs from it by up to "
        + Digits.significant(largest, 2)
        + " std, in "
        + run.model().variables().states().get(worstState)
        + ".";
  }

  private String againstTruth() {
    if (run.measurements().truth().isEmpty()) {
      return "";
    }
    Trajectory truth = run.measurements().truth().get();
    double distance = relativeDistance(run.estimate(), truth);
    if (!Double.isFinite(distance)) {
      return "";
    }
    String text =
        " The estimate's relative distance from the simulated truth is "
            + Digits.significant(distance, 2);
    if (run.ekf().isEmpty()) {
      return text + ".";
    }
    double kalman = relativeDistance(run.ekf().get(), truth);
    return text + ", and the EKF's is " + Digits.significant(kalman, 2) + ".";
  }

  /** Returns |path - reference| / |reference|, in the 2-norm over all times and states. */
  private static double relativeDistance(Trajectory path, Trajectory reference) {
    double difference = 0;
    double size = 0;
    for (int row = 0; row < path.states().length; row++) {
      for (int state = 0; state < path.states()[row].length; state++) {
        double value = reference.states()[row][state];
        double gap = path.states()[row][state] - value;
        difference += gap * gap;
        size += value * value;
      }
    }
    return Math.sqrt(difference / size);
  }

  private List<Fact> facts() {
    int parameters = run.model().variables().estimatedParameters();
    List<Fact> facts = new ArrayList<>();
    facts.add(new Fact("Method", run.method().label()));
    facts.add(new Fact("Estimated error", Digits.significant(run.estimatedError(), 2)));
    facts.add(new Fact("States", Digits.count(run.model().states() - parameters)));
    if (parameters > 0) {
      facts.add(new Fact("Parameters", Digits.count(parameters)));
    }
    facts.add(new Fact("Outputs", Digits.count(run.model().outputs())));
    facts.add(new Fact("Times", Digits.count(run.estimate().times().length)));
    facts.add(new Fact("Sampling", run.measurements().continuous() ? "continuous" : "discrete"));
    if (run.samples() > 0) {
      facts.add(new Fact("Samples of V", Digits.count(run.samples())));
    }
    facts.add(new Fact("Back end", run.backend()));
    return facts;
  }
}
