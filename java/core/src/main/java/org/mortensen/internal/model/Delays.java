package org.mortensen.internal.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The inputs' dead times.
 *
 * <p>A known one only shifts its signal. With an estimated one d, the rates hold u + (d - d0) (u1 +
 * (d - d0) u2), and the solver writes d0, u1 and u2 into three more inputs after the model's own.
 *
 * @param known each input's, or 0; empty if there are none
 * @param estimated the sorted inputs whose dead time depends on estimated parameters
 * @param function gives those from the states
 */
public record Delays(double[] known, int[] estimated, @Nullable VectorFunction function) {
  public static final Delays NONE = new Delays(new double[0], new int[0], null);

  public double known(int input) {
    return known.length == 0 ? 0 : known[input];
  }

  public boolean isEstimated(int input) {
    return Arrays.binarySearch(estimated, input) >= 0;
  }

  public boolean anyEstimated() {
    return function != null;
  }

  public boolean isEmpty() {
    return estimated.length == 0 && Arrays.stream(known).allMatch(delay -> delay == 0);
  }

  /** Returns the dead times of so many inputs, with the estimated ones known from a state. */
  public Delays at(double[] state, int inputs) {
    double[] all = Arrays.copyOf(known, inputs);
    double[] values = function == null ? new double[0] : function.at(0, state);
    for (int k = 0; k < estimated.length; k++) {
      all[estimated[k]] = values[k];
    }
    return new Delays(all, new int[0], null);
  }
}
