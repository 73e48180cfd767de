package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import org.mortensen.internal.solver.path.Laplace;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.path.Merit;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * What is kept of the stages that a path has let go.
 *
 * @param point one on the arrival cost of the path's first node
 * @param energy V there
 * @param logDeterminant their part of that of the Hessian
 * @param std the estimate's, when they were let go
 */
record Origin(Point point, double energy, double logDeterminant, double[] std) {
  /** Returns the origin at the last of the path's first stages, which it overwrites. */
  Origin movedTo(Stage[] older, Lineariser lineariser, ErrorScale scale) {
    int last = older.length - 1;
    Point reached = Point.between(older[last].state(), older[last].point().costate());
    older[last] = new Stage(null, reached, null, null, older[last].gain());
    lineariser.evaluate(older, scale);
    return new Origin(
        reached,
        energy + Merit.energy(older, point),
        logDeterminant + Laplace.logDeterminant(Arrays.copyOf(older, last)),
        scale.std());
  }

  /** Returns the share of an error in a state that the data since an earlier origin have left. */
  double keeps(Origin earlier, int state) {
    return std[state] > 0 ? Math.min(1, Math.pow(std[state] / earlier.std[state], 2)) : 0;
  }
}
