package org.mortensen.internal.solver.transition;

import org.jspecify.annotations.Nullable;

/**
 * A part of an interval, and the schemes that cross it.
 *
 * @param from where it starts, as a fraction of the interval
 * @param share its length, as a fraction of the interval
 * @param path integrates the state and the costate, and so decides the solution
 * @param matrices integrates their sensitivities, which decide the std and how fast Newton's method
 *     converges. An implicit step has one scheme for both.
 * @param checkedAt the state from which its error was last found small, if it ever was
 */
public record Step(
    Interval interval,
    double from,
    double share,
    Scheme path,
    Scheme matrices,
    double @Nullable [] checkedAt) {

  public double length() {
    return share * interval.length();
  }

  /** Returns the time at a fraction of the step. */
  public double time(double fraction) {
    return interval.inside((from + fraction * share) * interval.length());
  }

  public boolean isImplicit() {
    return path instanceof Radau;
  }

  public boolean endsInterval() {
    return from + share >= 1;
  }

  /**
   * Returns how many more such steps to carry its errors through before they are judged. What fast
   * modes forget before the next row does not count, so they need short steps only next to the
   * rows. The steps that really follow damp them exponentially, and Radau's scheme about twentyfold
   * each.
   */
  public int fadings() {
    return isImplicit() && from + 1.5 * share <= 1 ? 3 : 0;
  }

  /** Returns the step with schemes of higher order, which measures this one's error. */
  public Step finer() {
    return with(path.finer(), matrices.finer());
  }

  public Step with(Scheme path, Scheme matrices) {
    return new Step(interval, from, share, path, matrices, checkedAt);
  }

  public Step checkedAt(double[] state) {
    return new Step(interval, from, share, path, matrices, state);
  }

  /** Returns its first half for 0, and its second for 1. */
  public Step half(int which) {
    return new Step(interval, from + which * share / 2, share / 2, path, matrices, null);
  }
}
