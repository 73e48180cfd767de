package org.mortensen.internal.solver.sequential;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.Bounds;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.ErrorScale;

/** What the user is told of the solution at one row. */
record RowVerdict(PathSolver solver, Solution solution, double time) {
  /** Returns why there is no estimate, if there is none. */
  @Nullable RuntimeException failure(ErrorScale scale) {
    int outside = solver.bounds.firstOutside(solution.window(), scale);
    if (outside >= 0 && solution.converged()) {
      return Warnings.excluded(time, name(outside));
    }
    return outside >= 0 || solution.status() == Status.NOT_FINITE || solution.cause().isPresent()
        ? Warnings.unsolved(
            time,
            solution.status(),
            Warnings.withRootAdvice(solution.cause(), solver.lineariser.dynamics))
        : null;
  }

  void warn(Warnings warnings) {
    if (!solution.converged()) {
      warnings.stalled(time, solution.status(), solver);
    }
    if (solution.onCorner()) {
      warnings.onCorner(time);
    }
    Bounds.Margin margin = solver.bounds.touchedMargin(solution.window());
    if (margin != null) {
      warnings.onMargin(time, name(margin.state()), margin);
    }
    if (solution.roughFront()) {
      warnings.roughFront(time);
    }
  }

  String name(int state) {
    return solver.lineariser.dynamics.model.variables().states().get(state);
  }
}
