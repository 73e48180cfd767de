package org.mortensen.internal.solver.path;

import java.util.Arrays;

/**
 * The unknowns at one node. The arrays are never changed, so points may share them.
 *
 * @param costate the gradient of V at the state, before the node's readings count
 * @param leaving the same after they count, with which the next step starts
 * @param multipliers those of the terms of the node's row
 * @param reactions the force of each state's bound; empty if none is held
 */
public record Point(
    double[] state, double[] costate, double[] leaving, double[] multipliers, double[] reactions) {
  static final double[] NO_TERMS = new double[0];

  /** Returns the point of a node that has no readings. */
  public static Point between(double[] state, double[] costate) {
    return new Point(state, costate, costate, NO_TERMS, NO_TERMS);
  }

  /** Returns the point with multipliers of 0 for a row's terms. */
  public Point withTerms(int terms) {
    return new Point(state, costate, leaving, new double[terms], reactions);
  }

  double reaction(int state) {
    return reactions.length == 0 ? 0 : reactions[state];
  }

  /** Returns this point plus a multiple of the difference of two others. */
  Point plus(double factor, Point to, Point from) {
    boolean held = reactions.length + to.reactions.length + from.reactions.length > 0;
    double[] forces = held ? new double[state.length] : NO_TERMS;
    Arrays.setAll(forces, i -> reaction(i) + factor * (to.reaction(i) - from.reaction(i)));
    return new Point(
        plus(state, factor, to.state, from.state),
        plus(costate, factor, to.costate, from.costate),
        plus(leaving, factor, to.leaving, from.leaving),
        plus(multipliers, factor, to.multipliers, from.multipliers),
        forces);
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

  /** Returns the drift that a move's change of costate would cause if no bound were held. */
  public double freeDrift(Point moved, Covariance arrival) {
    double[] change = plus(new double[costate.length], 1, moved.costate, costate);
    return drift(
        new Point(
            plus(state, 1, arrival.free().times(change), new double[costate.length]),
            moved.costate,
            leaving,
            multipliers,
            reactions));
  }

  /**
   * Returns the same state with a share of the costates and multipliers, and so of the curvature.
   */
  Point priced(double share) {
    return new Point(
        state, times(share, costate), times(share, leaving), times(share, multipliers), reactions);
  }

  private static double[] times(double share, double[] vector) {
    return Arrays.stream(vector).map(entry -> share * entry).toArray();
  }

  public Point at(double[] other) {
    return new Point(other, costate, leaving, multipliers, reactions);
  }

  static double[] plus(double[] base, double factor, double[] to, double[] from) {
    double[] sum = new double[base.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = base[i] + factor * (to[i] - from[i]);
    }
    return sum;
  }
}
