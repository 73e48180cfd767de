package org.mortensen.internal.model;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * What a problem says of its states and its noise, beyond independent Gaussian weights.
 *
 * @param min each state's lower bound, or minus infinity
 * @param losses each output's
 * @param fitted the std values that are only first guesses
 * @param prior the correlations of the states at the start
 */
public record Assumptions(
    double[] min,
    double[] max,
    List<Loss> losses,
    List<NoiseLevel> fitted,
    Correlations prior,
    Correlations disturbances,
    Experiment experiment) {
  /** Outputs, or else disturbances, whose std values share one unknown factor. */
  public record NoiseLevel(String name, boolean outputs, int[] members) {}

  Assumptions gaussian() {
    return new Assumptions(
        Arrays.stream(min).map(bound -> Double.NEGATIVE_INFINITY).toArray(),
        Arrays.stream(max).map(bound -> Double.POSITIVE_INFINITY).toArray(),
        Collections.nCopies(losses.size(), Loss.GAUSSIAN),
        fitted,
        prior,
        disturbances,
        experiment);
  }

  Assumptions withPrior(Correlations other) {
    return new Assumptions(min, max, losses, fitted, other, disturbances, experiment);
  }

  public boolean isBounded() {
    return Arrays.stream(min).anyMatch(Double::isFinite)
        || Arrays.stream(max).anyMatch(Double::isFinite);
  }

  public boolean isRobust() {
    return !losses.stream().allMatch(Loss.GAUSSIAN::equals);
  }

  /** Returns whether each reading costs the square of its misfit over a fixed std. */
  public boolean hasPlainReadings() {
    return !isRobust() && experiment.noise().isEmpty() && !experiment.spreads().vary();
  }

  /** Names the keys that make V other than smooth least squares, if there are any. */
  public Optional<String> nonsmoothKeys() {
    return isBounded()
        ? Optional.of("min or max")
        : isRobust() ? Optional.of("huber or student") : Optional.empty();
  }

  /** Names the keys that no differential equation of the estimate can follow, if there are any. */
  public Optional<String> eventKeys() {
    return !experiment.impulses().isEmpty()
        ? Optional.of("hold = \"impulse\"")
        : Optional.of("an estimated delay").filter(k -> experiment.delays().function() != null);
  }

  /** Names the keys that weigh the noise in ways that BDF4 does not, if there are any. */
  public Optional<String> weightKeys() {
    boolean independent = prior.isEmpty() && disturbances.isEmpty() && experiment.noise().isEmpty();
    return !independent
        ? Optional.of("[correlations]")
        : Optional.of("a std that varies").filter(k -> experiment.spreads().vary());
  }
}
