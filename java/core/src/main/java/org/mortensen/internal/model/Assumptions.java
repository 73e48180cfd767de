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
 */
public record Assumptions(double[] min, double[] max, List<Loss> losses, List<NoiseLevel> fitted) {

  /** Outputs, or else disturbances, whose std values share one unknown factor. */
  public record NoiseLevel(String name, boolean outputs, int[] members) {}

  Assumptions gaussian() {
    return new Assumptions(
        Arrays.stream(min).map(bound -> Double.NEGATIVE_INFINITY).toArray(),
        Arrays.stream(max).map(bound -> Double.POSITIVE_INFINITY).toArray(),
        Collections.nCopies(losses.size(), Loss.GAUSSIAN),
        fitted);
  }

  public boolean isBounded() {
    return Arrays.stream(min).anyMatch(Double::isFinite)
        || Arrays.stream(max).anyMatch(Double::isFinite);
  }

  public boolean isRobust() {
    return !losses.stream().allMatch(Loss.GAUSSIAN::equals);
  }

  /** Names the keys that only the row-by-row solver serves, if there are any. */
  public Optional<String> rowKeys() {
    return nonsmoothKeys();
  }

  /** Names the keys that make V other than smooth least squares, if there are any. */
  public Optional<String> nonsmoothKeys() {
    return isBounded()
        ? Optional.of("min or max")
        : isRobust() ? Optional.of("huber or student") : Optional.empty();
  }
}
