package org.mortensen.internal.solver.mesh;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.Edge;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.Arc;
import org.mortensen.internal.solver.transition.Crossing;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Radau;
import org.mortensen.internal.solver.transition.Step;
import org.mortensen.internal.solver.transition.Transitions;

/**
 * Joins the short steps before a stiff model's row, once a newer row has come. They resolve the
 * fast modes' variance, which the row's own std needs and later ones hardly feel.
 */
public final class Coarsener {
  /** After a failure, this many intervals at the most are left as they are. */
  private static final int LONGEST_PAUSE = 16;

  private final Lineariser lineariser;
  private int pause;
  private int paused;

  public Coarsener(Lineariser lineariser) {
    this.lineariser = lineariser;
  }

  /**
   * Takes a window that starts at a row and holds at least two intervals.
   *
   * @return it with the end of the first interval in one step; nothing if that is too coarse
   */
  public Stage @Nullable [] coarsen(Stage[] window, ErrorScale scale, Marcher.Tolerance tolerance) {
    int row = 1;
    while (window[row].row() == null) {
      row++;
    }
    if (row < 3
        || row == window.length - 1
        || window[row].gain().prior().isHeld()
        || !window[0].edge().step().isImplicit()
        || paused++ < pause) {
      return null;
    }
    paused = 0;
    for (int first = 0; first + 2 < row; first++) {
      Step step = window[first].edge().step();
      // Only the whole interval, its last half, its last quarter and so on keep the steps dyadic.
      double share = 1 - step.from();
      boolean dyadic = share == Math.scalb(1.0, Math.getExponent(share));
      Stage[] joined =
          dyadic && step.interval().equals(window[row - 1].edge().step().interval())
              ? join(window, first, row, scale, tolerance)
              : null;
      if (joined != null) {
        pause = 0;
        return joined;
      }
    }
    pause = Math.min(LONGEST_PAUSE, 2 * pause + 1);
    return null;
  }

  private Stage @Nullable [] join(
      Stage[] window, int first, int row, ErrorScale scale, Marcher.Tolerance tolerance) {
    Transitions transitions = lineariser.transitions;
    Stage from = window[first];
    Step old = from.edge().step();
    Step step =
        new Step(old.interval(), old.from(), 1 - old.from(), Radau.ORDER_9, Radau.ORDER_9)
            .checkedAt(from.state(), 1);
    Crossing crossing =
        new Crossing(
            step, from.state(), from.point().leaving(), window[row].point().costate(), null, null);
    Arc arc = transitions.cross(crossing, scale);
    Arc finer = arc.failed() ? arc : transitions.cross(crossing.finer(arc), scale);
    if (from.localError(transitions, crossing, arc, finer, scale)
        > Refiner.SLACK * tolerance.path()) {
      return null;
    }
    Stage[] joined = Arrays.copyOf(window, window.length - (row - first - 1));
    System.arraycopy(window, row, joined, first + 1, window.length - row);
    joined[first] = from.withEdge(new Edge(step, arc, from.edge().element()));
    if (!lineariser.factor(joined, true, scale, stage -> stage.edge().step().equals(step))) {
      return null;
    }
    Stage end = Stage.last(window);
    double[] std = Stage.last(joined).covariance().std();
    double change = scale.stdChange(std, end.covariance().std(), end.state());
    return change <= Refiner.SLACK * tolerance.matrices() ? joined : null;
  }
}
