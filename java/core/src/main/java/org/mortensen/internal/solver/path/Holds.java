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

  /** A firm hold is a reading whose std is this share of the scale. */
  static final double FIRMNESS = 1e-6;

  /** Returns the weight of a firm hold on a state of a scale. */
  static double firm(double scale) {
    return 1 / (FIRMNESS * scale * FIRMNESS * scale);
  }

  /** Returns these with one more. Two on the same state act as their weighted mean. */
  Holds plus(int state, double value, double weight) {
    int at = find(state);
    if (at >= 0) {
      Holds sum = new Holds(states, values.clone(), weights.clone());
      sum.weights[at] += weight;
      sum.values[at] += weight / sum.weights[at] * (value - values[at]);
      return sum;
    }
    int place = -at - 1;
    int count = size() + 1;
    Holds more = new Holds(new int[count], new double[count], new double[count]);
    for (int j = 0; j < count; j++) {
      int from = j < place ? j : j - 1;
      more.states[j] = j == place ? state : states[from];
      more.values[j] = j == place ? value : values[from];
      more.weights[j] = j == place ? weight : weights[from];
    }
    return more;
  }

  Holds without(int state) {
    Holds rest = NONE;
    for (int j = 0; j < size(); j++) {
      rest = states[j] == state ? rest : rest.plus(states[j], values[j], weights[j]);
    }
    return rest;
  }

  public int size() {
    return states.length;
  }

  /** Returns the place of a state's hold, or a negative number if it has none. */
  int find(int state) {
    return Arrays.binarySearch(states, state);
  }
}
