package org.mortensen.internal.solver.transition;

import org.jspecify.annotations.Nullable;

/** A part of an interval, and the schemes that cross it. Immutable, so threads may share it. */
public final class Step {
  /**
   * A state from which a step's error was found small.
   *
   * @param reach how many times further than usual its start may move before another check
   */
  public record Check(double[] state, double reach) {}

  private final Interval interval;
  private final double from;
  private final double share;
  private final Scheme path;
  private final Scheme matrices;
  private final double leeway;
  private final @Nullable Check checkedAt;

  /** Signals cost more than a small model does, so those of each scheme are kept. */
  private @Nullable StageSignals pathSignals;

  private @Nullable StageSignals matrixSignals;

  /**
   * Makes a step that has not been checked, and whose matrices may neglect nothing.
   *
   * @param from where it starts, as a fraction of the interval
   * @param share its length, as a fraction of the interval
   */
  public Step(Interval interval, double from, double share, Scheme path, Scheme matrices) {
    this(interval, from, share, path, matrices, 0, null);
  }

  private Step(
      Interval interval,
      double from,
      double share,
      Scheme path,
      Scheme matrices,
      double leeway,
      @Nullable Check checkedAt) {
    this.interval = interval;
    this.from = from;
    this.share = share;
    this.path = path;
    this.matrices = matrices;
    this.leeway = leeway;
    this.checkedAt = checkedAt;
  }

  public Interval interval() {
    return interval;
  }

  public double from() {
    return from;
  }

  public double share() {
    return share;
  }

  /** Returns the scheme of the state and the costate, which decides the solution. */
  public Scheme path() {
    return path;
  }

  /**
   * Returns that of their sensitivities, which decide the std and how fast Newton's method
   * converges. An implicit step has one scheme for both.
   */
  public Scheme matrices() {
    return matrices;
  }

  /** Returns the relative error that {@link Lyapunov} may leave in the matrices. */
  double leeway() {
    return leeway;
  }

  /** Returns its last check, if it ever had one. */
  public @Nullable Check checkedAt() {
    return checkedAt;
  }

  public double length() {
    return share * interval.length();
  }

  /** Returns the time at a fraction of the step. */
  public double time(double fraction) {
    return interval.inside((from + fraction * share) * interval.length());
  }

  public double startTime() {
    return timeAt(from);
  }

  public double endTime() {
    return timeAt(from + share);
  }

  private double timeAt(double fraction) {
    return fraction >= 1 ? interval.end() : interval.start() + fraction * interval.length();
  }

  public boolean isRestart() {
    return interval.kind() == Interval.Kind.RESTART;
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

  StageSignals signals(Tableau tableau, Dynamics dynamics) {
    boolean ofPath = tableau.equals(path);
    StageSignals known = ofPath ? pathSignals : matrixSignals;
    if (known != null && known.tableau().equals(tableau)) {
      return known;
    }
    StageSignals found = StageSignals.of(this, tableau, dynamics);
    pathSignals = ofPath ? found : pathSignals;
    matrixSignals = ofPath ? matrixSignals : found;
    return found;
  }

  /** Returns the step with schemes of higher order, which measures this one's error. */
  public Step finer() {
    return with(path.finer(), matrices.finer()).withLeeway(0);
  }

  public Step with(Scheme path, Scheme matrices) {
    return alike(new Step(interval, from, share, path, matrices, leeway, checkedAt));
  }

  public Step withLeeway(double error) {
    return alike(new Step(interval, from, share, path, matrices, error, checkedAt));
  }

  public Step checkedAt(double[] state, double reach) {
    return alike(new Step(interval, from, share, path, matrices, leeway, new Check(state, reach)));
  }

  private Step alike(Step other) {
    other.pathSignals = pathSignals;
    other.matrixSignals = matrixSignals;
    return other;
  }

  /** Returns the same step of another interval, unchecked. */
  public Step in(Interval other) {
    return new Step(other, from, share, path, matrices, leeway, null);
  }

  /** Returns its part up to a time, as an interval of its own. */
  public Step until(double time) {
    Interval part = interval.part(startTime(), time);
    return new Step(part, 0, 1, path, matrices, leeway, checkedAt);
  }

  /** Returns its part from a time on, likewise. */
  public Step after(double time) {
    return new Step(interval.part(time, endTime()), 0, 1, path, matrices, leeway, null);
  }

  public Step firstPart(double fraction) {
    return new Step(interval, from, fraction * share, path, matrices, leeway, null);
  }

  /** Returns the step of which this is the first half. */
  public Step doubled() {
    return new Step(interval, from, 2 * share, path, matrices, leeway, null);
  }

  /** Returns its first half for 0, and its second for 1. */
  public Step half(int which) {
    return new Step(interval, from + which * share / 2, share / 2, path, matrices, leeway, null);
  }
}
