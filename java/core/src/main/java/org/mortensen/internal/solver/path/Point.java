package org.mortensen.internal.solver.path;

/**
 * The unknowns at one node. The arrays are never changed, so points may share them.
 *
 * @param costate the gradient of V at the state, before the node's readings count
 * @param leaving the same after they count, with which the next step starts
 * @param multipliers those of the terms of the node's row
 */
public record Point(double[] state, double[] costate, double[] leaving, double[] multipliers) {
  private static final double[] NO_TERMS = new double[0];

  /** Returns the point of a node that has no readings. */
  public static Point between(double[] state, double[] costate) {
    return new Point(state, costate, costate, NO_TERMS);
  }

  /** Returns this point plus a multiple of the difference of two others. */
  Point plus(double factor, Point to, Point from) {
    return new Point(
        plus(state, factor, to.state, from.state),
        plus(costate, factor, to.costate, from.costate),
        plus(leaving, factor, to.leaving, from.leaving),
        plus(multipliers, factor, to.multipliers, from.multipliers));
  }

  /** Returns the point at a fraction of the way to another. */
  Point towards(Point target, double fraction) {
    return fraction == 1 ? target : plus(fraction, target, this);
  }

  /** Returns twice the energy of a move along the arrival cost: its squared length in std. */
  public double drift(Point moved) {
    double sum = 0;
    for (int i = 0; i < state.length; i++) {
      sum += (moved.state[i] - state[i]) * (moved.costate[i] - costate[i]);
    }
    return Math.abs(sum);
  }

  public Point at(double[] other) {
    return new Point(other, costate, leaving, multipliers);
  }

  static double[] plus(double[] base, double factor, double[] to, double[] from) {
    double[] sum = new double[base.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = base[i] + factor * (to[i] - from[i]);
    }
    return sum;
  }
}
