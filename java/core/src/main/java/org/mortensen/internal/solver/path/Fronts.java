package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.mortensen.internal.solver.transition.Interval;

/**
 * The intervals of a window that hold a sharp front, such as a relaxation oscillator's jump, and
 * their neighbours. Within a front, the model's curvature alone shrinks or swells the covariance by
 * many digits, and then undoes it. An error in the path spoils the Hessian that many times as much.
 */
public final class Fronts {
  /** Below this factor, the Hessian is about as good as the path. */
  private static final double MILD = 100;

  /**
   * A front needs steps this much shorter than its interval. With longer ones the cause is a
   * chaotic path near a conjugate point, where plain Newton steps still converge.
   */
  private static final double SHORT = 1.0 / 64;

  private final Set<Interval> intervals = Collections.newSetFromMap(new IdentityHashMap<>(2));

  /**
   * Finds those that a window's factors show, if they have curvature. Returns whether any is new.
   */
  boolean find(Stage[] window) {
    int known = intervals.size();
    double[] since = new double[window[0].state().length];
    Arrays.fill(since, 1);
    for (int k = 0; k + 1 < window.length; k++) {
      if (window[k].row() != null || window[k].gain().holds().size() > 0) {
        Arrays.fill(since, 1);
      } else if (changesMuch(window[k].gain(), since) && window[k].edge().step().share() <= SHORT) {
        int first = k;
        while (first > 0 && window[first].row() == null) {
          first--;
        }
        while (k + 2 < window.length && window[k + 1].row() == null) {
          k++;
        }
        for (int stage :
            new int[] {Math.max(0, first - 1), k, Math.min(k + 1, window.length - 2)}) {
          intervals.add(window[stage].edge().step().interval());
        }
      }
    }
    return intervals.size() > known;
  }

  /** Multiplies in the factors by which a node shrinks each pivot of the covariance. */
  private static boolean changesMuch(Gain gain, double[] since) {
    boolean much = false;
    for (int i = 0; i < since.length; i++) {
      double before = gain.prior().pivots[i];
      since[i] *= before == 0 ? 1 : Math.abs(before / gain.posterior().pivots[i]);
      much |= since[i] > MILD || since[i] * MILD < 1;
    }
    return much;
  }

  boolean isEmpty() {
    return intervals.isEmpty();
  }

  /** Returns whether a stage's step lies in one of the intervals. */
  public boolean hold(Stage stage) {
    Edge edge = stage.onward();
    return edge != null && !intervals.isEmpty() && intervals.contains(edge.step().interval());
  }
}
