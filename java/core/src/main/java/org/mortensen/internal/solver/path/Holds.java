package org.mortensen.internal.solver.path;

import java.util.Arrays;

/**
 * The bounds that are active at a node. Each counts as a reading of its state, so precise that what
 * it gives way by is lost in the tolerance, and yet not exact, so that bounds may imply each other.
 *
 * @param states sorted
 */
public record Holds(int[] states, double[] values, double[] weights) {
  public static final Holds NONE = new Holds(new int[0], new double[0], new double[0]);

  public int size() {
    return states.length;
  }

  /** Returns the place of a state's hold, or a negative number if it has none. */
  int find(int state) {
    return Arrays.binarySearch(states, state);
  }
}
