package org.mortensen.internal.solver.path;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.cost.RowFit;
import org.mortensen.internal.support.execution.Crew;

/**
 * A window whose stages other threads may still be evaluating, so that a sweep can follow them. Its
 * {@link Lineariser} is busy until {@link #isFinite} has returned.
 *
 * @param crew absent if all is done
 * @param batch how many stages each of the crew's tasks has
 */
record Evaluation(Stage[] window, @Nullable Crew crew, int batch) {
  static Evaluation done(Stage[] window) {
    return new Evaluation(window, null, 1);
  }

  /** Works until a stage is evaluated. */
  void await(int stage) {
    if (crew != null) {
      crew.await(stage / batch);
    }
  }

  /** Works until all are, and returns whether they are finite. */
  boolean isFinite() {
    for (int k = 0; crew != null && k < window.length; k += batch) {
      await(k);
    }
    return firstFailure() < 0;
  }

  int firstFailure() {
    for (int k = 0; k < window.length; k++) {
      RowFit fit = window[k].fit();
      Edge edge = window[k].onward();
      if ((fit != null && Double.isNaN(fit.cost())) || (edge != null && edge.arc().failed())) {
        return k;
      }
    }
    return -1;
  }
}
