package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.List;

/** A box in state space, with its sides along the axes. */
public record Box(double[] centre, double[] halfWidth) {
  /** Lets a point on a face count as inside, whatever the rounding. */
  private static final double SLACK = 1e-9;

  /** Returns [-1, 1]^n. */
  static Box cube(int dimension) {
    double[] ones = new double[dimension];
    Arrays.fill(ones, 1);
    return new Box(new double[dimension], ones);
  }

  /** Returns the smallest box that holds all the given ones. */
  static Box around(List<Box> boxes) {
    int states = boxes.get(0).centre.length;
    double[] centre = new double[states];
    double[] halfWidth = new double[states];
    for (int i = 0; i < states; i++) {
      double lower = Double.POSITIVE_INFINITY;
      double upper = Double.NEGATIVE_INFINITY;
      for (Box box : boxes) {
        lower = Math.min(lower, box.centre[i] - box.halfWidth[i]);
        upper = Math.max(upper, box.centre[i] + box.halfWidth[i]);
      }
      centre[i] = (lower + upper) / 2;
      halfWidth[i] = (upper - lower) / 2;
    }
    return new Box(centre, halfWidth);
  }

  /** Returns a point in the coordinates in which this box is [-1, 1]^n. */
  public double[] unit(double[] point) {
    double[] unit = new double[centre.length];
    for (int i = 0; i < unit.length; i++) {
      unit[i] = (point[i] - centre[i]) / halfWidth[i];
    }
    return unit;
  }

  public boolean contains(double[] point) {
    for (double u : unit(point)) {
      if (!(Math.abs(u) <= 1 + SLACK)) {
        return false;
      }
    }
    return true;
  }
}
