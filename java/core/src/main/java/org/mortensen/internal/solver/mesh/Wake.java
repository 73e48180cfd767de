package org.mortensen.internal.solver.mesh;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.Fronts;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Step;

/** Joins the short steps that a front leaves behind, wherever it has been on its way. */
final class Wake {
  /** A joined step may use this share of the tolerance, so that it is not soon halved again. */
  private static final double ROOM = 0.1;

  /** Halves with more than this share are not tried: joining multiplies an error many times. */
  private static final double PROMISING = 0.01;

  /** New steps need a new solve, which pays if this share of the fronts' steps goes. */
  private static final double WORTHWHILE = 0.25;

  private Wake() {}

  /**
   * Returns a solved window with fewer steps, still to be factored; nothing if too few would go.
   *
   * @param errors the local errors of the steps in the fronts
   * @param measure finds that of a new step
   */
  static @Nullable List<Stage> joined(
      Stage[] window,
      Fronts fronts,
      double[] errors,
      ErrorScale scale,
      ToDoubleFunction<Stage> measure) {
    if (fronts.isEmpty()) {
      return null;
    }
    double tolerance = Fronts.tolerance(scale);
    List<Stage> kept = new ArrayList<>();
    double[] keptErrors = new double[errors.length];
    int inFronts = 0;
    for (int k = 0; k + 1 < window.length; k++) {
      keptErrors[kept.size()] = errors[k];
      kept.add(window[k]);
      inFronts += fronts.hold(window[k]) ? 1 : 0;
      for (int top = kept.size() - 1; top > 0 && fronts.hold(window[k]); top--) {
        Stage first = kept.get(top - 1);
        if (!areInnerHalves(first.edge().step(), kept.get(top).edge().step())
            || Math.max(keptErrors[top - 1], keptErrors[top]) > PROMISING * tolerance) {
          break;
        }
        Stage whole =
            first.withStep(first.edge().step().doubled(), first.point(), window[k + 1].point());
        double error = measure.applyAsDouble(whole);
        if (error > ROOM * tolerance) {
          break;
        }
        kept.remove(top);
        kept.set(top - 1, whole.checked(1));
        keptErrors[top - 1] = error;
      }
    }
    kept.add(Stage.last(window));
    return window.length - kept.size() > WORTHWHILE * inFronts ? kept : null;
  }

  /**
   * The steps next to a row stay, since they are short for the sake of the fast modes' variance.
   */
  private static boolean areInnerHalves(Step first, Step second) {
    return first.share() == second.share()
        && first.from() > 0
        && first.from() % (2 * first.share()) == 0
        && second.from() == first.from() + first.share()
        && !second.endsInterval();
  }
}
