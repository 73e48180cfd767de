package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.List;

/** Keeps the steps short enough for the tolerance while the path moves. */
final class Mesh {
  /** The share of the tolerance that one step may use. The errors of many steps add up. */
  private static final double SHARE = 0.1;

  /** The steps of a linear model are swept only a few times, so more of them cost little. */
  private static final double LINEAR_SHARE = 3e-4;

  /** A step is checked again when its point has moved by this part of the states' sizes. */
  private static final double DRIFT = 0.05;

  /** No step is a smaller part of its interval than this. */
  static final double SHORTEST = 0x1p-44;

  private final Chain chain;
  private final Layout layout;
  private final Scales scales;
  private final StepError error;
  private final double tolerance;
  private final double[] costate;

  /** The local error that a step may have. */
  private double limit;

  Mesh(Chain chain, Scales scales, Effort effort) {
    this.chain = chain;
    this.scales = scales;
    layout = chain.layout;
    tolerance = effort.mesh();
    error = new StepError(chain, scales, effort.hessian());
    costate = new double[layout.n];
    boolean linear = layout.hessianRow.length == 0;
    limit = atLeastRounding((linear ? LINEAR_SHARE : SHARE) * tolerance);
  }

  /** The scales go down to a thousandth of a state, and with them the rounding errors go up. */
  private static double atLeastRounding(double limit) {
    return Math.max(limit, 2e-12);
  }

  double limit() {
    return limit;
  }

  /** Estimates the error of the chain's last step, which has no costate yet. */
  double checkLast() {
    Step step = chain.last();
    Halves halves = Halves.of(layout, step, false);
    return error.of(step, halves, chain.before(chain.size() - 1), new double[layout.n], limit);
  }

  /**
   * Checks those steps from an index on that have drifted, and halves the ones that fail.
   *
   * @return the index from which the chain must be swept again, or -1 if nothing was halved
   */
  int review(int from, double[] endCostate) {
    int first = from;
    while (first < chain.size() && !fails(first, endCostate)) {
      first++;
    }
    if (first == chain.size()) {
      return -1;
    }
    List<Boolean> verdicts = new ArrayList<>(List.of(true));
    for (int k = first + 1; k < chain.size(); k++) {
      verdicts.add(fails(k, endCostate));
    }
    List<Step> tail = chain.cut(first);
    for (int k = 0; k < tail.size(); k++) {
      Step step = tail.get(k);
      if (verdicts.get(k)) {
        Halves halves = Halves.of(layout, step, step.error > 1e-2);
        chain.add(halves.first());
        chain.add(halves.second());
      } else {
        chain.restore(step);
      }
    }
    return first;
  }

  /** Short steps surround kinks and layers, which a smaller drift displaces. */
  private boolean fails(int index, double[] endCostate) {
    Step step = chain.get(index);
    double length = step.interval.length();
    if (step.h <= SHORTEST * length || step.drift * length <= DRIFT * step.h) {
      return false;
    }
    Halves halves = Halves.of(layout, step, false);
    step.error = error.of(step, halves, chain.before(index), after(index, endCostate), limit);
    step.drift = 0;
    return step.error > limit;
  }

  private double[] after(int index, double[] endCostate) {
    if (index + 1 == chain.size()) {
      return endCostate;
    }
    System.arraycopy(chain.get(index + 1).point, layout.startCostate(), costate, 0, layout.n);
    return costate;
  }

  /** Makes the next review check every step from an index on. */
  void distrust(int from) {
    for (int k = from; k < chain.size(); k++) {
      chain.get(k).drift = Double.POSITIVE_INFINITY;
    }
  }

  /**
   * Measures what the local errors add up to, by sweeping the whole chain in half steps. If that is
   * too much, it lowers the limit for the next review.
   *
   * @param since the first interval whose estimate counts
   * @param squares receives, for each state, the sum of its squared errors at the rows
   * @return whether the steps are short enough
   */
  boolean audit(long since, double[] squares) {
    double bound = 0;
    for (int k = 0; k < chain.size(); k++) {
      bound += chain.get(k).error;
    }
    boolean safe = bound < 0.03 * tolerance;
    double worst = 0;
    ArrivalCost fine = chain.before(0);
    for (int k = 0; k < chain.size(); k++) {
      Step step = chain.get(k);
      fine = safe ? step.after : inHalves(step, fine);
      if (step.last && step.interval.index() >= since && step.after.negatives == 0) {
        for (int i = 0; i < layout.n; i++) {
          double scale = scales.scale(i, step.after.centre[i], step.after.std(i));
          double size = Math.min(scale, scales.size(i, step.after.centre[i], 0));
          double miss = safe ? bound * size : 2 * (fine.centre[i] - step.after.centre[i]);
          squares[i] += miss * miss;
          worst = Math.max(worst, Math.abs(miss) / scale);
        }
      }
    }
    if (worst <= 0.5 * tolerance) {
      return true;
    }
    double factor = Math.max(0.03, 0.15 * tolerance / worst);
    limit = atLeastRounding(Math.max(limit * factor, 1e-4 * SHARE * tolerance));
    distrust(0);
    return false;
  }

  private ArrivalCost inHalves(Step step, ArrivalCost before) {
    Halves halves = Halves.of(layout, step, false);
    boolean finite =
        chain.sweep(halves.first(), before, false)
            && chain.sweep(halves.second(), halves.first().after, false);
    return finite ? halves.second().after : step.after;
  }
}
