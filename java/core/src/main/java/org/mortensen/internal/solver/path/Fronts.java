package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.mortensen.internal.solver.transition.ErrorScale;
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

  /** A linear move of this share of the scale leaves a defect of about its square. */
  private static final double LINEAR = 0.01;

  private final Set<Interval> intervals = Collections.newSetFromMap(new IdentityHashMap<>(2));

  /**
   * Returns the local error allowed in a front: the least that a step can resolve. As a front moves
   * over the steps, their errors ripple the energy. The ripples are as short as the front, so even
   * faint ones outweigh the true slope and curvature.
   */
  public static double tolerance(ErrorScale scale) {
    return scale.resolution();
  }

  /** Finds those that a window's factors show. */
  void find(Stage[] window) {
    double[] since = new double[window[0].state().length];
    for (int first = 0, last = 1; last < window.length; last++) {
      if (window[last].row() != null || last == window.length - 1) {
        if (hasFront(window, first, last, since)) {
          add(window[Math.max(0, first - 1)]);
          add(window[last - 1]);
          add(window[Math.min(last, window.length - 2)]);
        }
        first = last;
      }
    }
  }

  private void add(Stage stage) {
    intervals.add(stage.edge().step().interval());
  }

  private static boolean hasFront(Stage[] window, int first, int last, double[] since) {
    Arrays.fill(since, 1);
    for (int k = first; k < last; k++) {
      Gain gain = window[k].gain();
      if (window[k].row() != null || gain.holds().size() > 0) {
        Arrays.fill(since, 1);
      } else {
        boolean curved = changesMuch(gain, since);
        if (window[k].edge().step().share() <= SHORT
            && (curved || peaks(gain.prior(), window[first].gain(), window[last].gain()))) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * A front that has just been predicted has no costates, and so no curvature. But its uncertain
   * timing makes a std within it far wider than at either end of its interval.
   */
  private static boolean peaks(Covariance within, Gain start, Gain end) {
    double[] variances = within.variances();
    for (int i = 0; i < variances.length; i++) {
      double outside = Math.max(start.posterior().variances()[i], end.prior().variances()[i]);
      if (outside > 0 && variances[i] > MILD * MILD * outside) {
        return true;
      }
    }
    return false;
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

  /**
   * Returns the targets of a step that no rollout follows. A step that is short in std may still
   * move a front by its width, which a linear move would tear apart: then the fronts stay.
   */
  Point[] spared(Stage[] window, Point[] targets, ErrorScale scale) {
    Point[] spared = targets.clone();
    double largest = 0;
    for (int k = 1; k < window.length; k++) {
      if (window[k].row() == null && hold(window[k])) {
        double[] state = window[k].state();
        spared[k] = window[k].point();
        for (int i = 0; i < state.length; i++) {
          double move = Math.abs(targets[k].state()[i] - state[i]);
          largest = Math.max(largest, move / scale.of(i, state[i]));
        }
      }
    }
    return largest <= LINEAR ? targets : spared;
  }

  public boolean isEmpty() {
    return intervals.isEmpty();
  }

  /** Returns whether a stage's step lies in one of the intervals. */
  public boolean hold(Stage stage) {
    Edge edge = stage.onward();
    return edge != null && !intervals.isEmpty() && intervals.contains(edge.step().interval());
  }
}
