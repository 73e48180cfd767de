package org.mortensen.internal.solver.sequential;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Chooses how much of a Newton step to take, by the {@link Merit}. */
final class LineSearch {
  private static final double SUFFICIENT = 1e-3;

  /**
   * Near a minimum a full step may raise the merit although it converges, because the model's
   * curvature adds defects. So a rise is allowed: first of this many predicted falls, then of half
   * as many each time.
   */
  private static final double FIRST_RISE = 4;

  private final Chain chain;
  private final NewtonStep newton;
  private final Merit merit;
  private double rise;
  private boolean blocked;
  private @Nullable Step culprit;

  LineSearch(Chain chain, NewtonStep newton) {
    this.chain = chain;
    this.newton = newton;
    merit = new Merit(chain, newton);
  }

  void reset() {
    rise = FIRST_RISE;
    blocked = false;
    culprit = null;
  }

  /** Returns whether the model was not finite somewhere since the last search began. */
  boolean blocked() {
    return blocked;
  }

  /** Returns a copy of the last step at which the model was not finite. */
  Optional<Step> culprit() {
    return Optional.ofNullable(culprit);
  }

  void blame(int index) {
    Step step = chain.get(index);
    blocked = true;
    culprit = new Step(chain.layout, step.interval, step.offset, step.h, step.last);
    System.arraycopy(step.point, 0, culprit.point, 0, step.point.length);
  }

  /**
   * Returns the fraction of the step to take from an index on, or 0 if none above the tolerance
   * helps. The points are left anywhere on the way.
   *
   * @param full whether the step is Newton's. If not, it may be too short, and is stretched.
   */
  double along(
      int from, double @Nullable [] end, double[] endCostate, boolean full, double tolerance) {
    blocked = false;
    double start = merit.of(from, end, endCostate);
    double predicted = chain.end().value - chain.before(from).value;
    for (int i = 0; end != null && i < end.length; i++) {
      predicted += endCostate[i] * (end[i] - chain.end().centre[i]) / 2;
    }
    double fall = Math.max(start - predicted, 0);
    double noise = 1e-12 * (Math.abs(start) + Math.abs(chain.end().value));
    for (double fraction = 1; fraction > 1e-9; fraction /= fraction > 0.1 ? 2 : 4) {
      double reached = at(from, fraction, end, endCostate);
      if (reached <= start - SUFFICIENT * fraction * fall + noise) {
        return full || fraction < 1 ? fraction : stretch(from, reached, end, endCostate);
      }
      if (full && fraction == 1 && fall < 1 && rise > 0.1 && reached <= start + rise * fall) {
        rise /= 2;
        return 1;
      }
      if (fraction * newton.length < 0.1 * Math.min(tolerance, 1e-5)) {
        break;
      }
    }
    return 0;
  }

  private double stretch(int from, double reached, double @Nullable [] end, double[] endCostate) {
    double fraction = 1;
    for (double best = reached; end == null && fraction < 1e3; fraction *= 2) {
      newton.take(from, 2 * fraction);
      double further = merit.of(from, null, endCostate);
      if (!(further < best)) {
        break;
      }
      best = further;
    }
    return fraction;
  }

  private double at(int from, double fraction, double @Nullable [] end, double[] endCostate) {
    newton.take(from, fraction);
    double value = merit.of(from, end, endCostate);
    if (merit.failedAt >= 0) {
      blame(merit.failedAt);
    }
    return value;
  }
}
