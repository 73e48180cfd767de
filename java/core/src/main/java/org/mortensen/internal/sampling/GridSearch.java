package org.mortensen.internal.sampling;

import java.util.function.ToDoubleBiFunction;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.OpenLoopSolver;
import org.mortensen.internal.solver.bdf4.Path;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.bdf4.TimeGrid;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.support.execution.Execution;

/** Solves one problem on finer and finer grids, until the last two agree closely enough. */
record GridSearch(
    OpenLoopSolver solver, SolverSettings settings, Accuracy accuracy, Execution execution) {
  static final int FEWEST_STEPS = 2 * TimeGrid.MIN_STEPS;

  /** More steps than the error's fourth root asks for, so that the next grid is the last. */
  private static final double MARGIN = 1.08;

  /** A converged solve, or a failed sample with the path that it started from. */
  record Solve(Sample sample, Path path) {}

  /**
   * The finest solve. The solver still holds it.
   *
   * @param iterations the Newton corrections that the free end took from the problem's guess
   */
  record Outcome(Solve solve, double error, int iterations) {
    /** Returns the steps that would just meet an error. */
    double stepsFor(double wanted) {
      return solve.path().grid().steps() * Math.max(0.25, MARGIN * Math.pow(error / wanted, 0.25));
    }
  }

  /** Starts from half the steps of the problem's grid. */
  Outcome refine(OpenLoopProblem problem, ToDoubleBiFunction<Solve, Solve> difference) {
    int steps = Math.min(accuracy.maxSteps(), Math.max(FEWEST_STEPS, problem.grid().steps())) / 2;
    Solve coarse = solve(problem, steps);
    // Too coarse a grid shows in many ways, so any failure earns two finer grids.
    for (int tries = 0; !coarse.sample().converged(); tries++) {
      steps *= 2;
      if (2 * steps > accuracy.maxSteps()
          || (tries >= 2 && coarse.sample().status() != Status.GRID_TOO_COARSE)) {
        return new Outcome(coarse, Double.NaN, 0);
      }
      coarse = solve(problem, steps);
    }
    int iterations = solver.freeEndIterations();
    int finer = 2 * steps;
    double before = Double.POSITIVE_INFINITY;
    while (true) {
      Solve fine =
          solve(problem.end().isMinimiser() ? problem.from(coarse.path()) : problem, finer);
      if (!fine.sample().converged()) {
        return new Outcome(fine, Double.NaN, iterations);
      }
      double error = Discrepancy.errorOfFiner(difference.applyAsDouble(coarse, fine), steps, finer);
      Outcome outcome = new Outcome(fine, error, iterations);
      boolean rounding = error >= before && error < 1e-8;
      if (error <= accuracy.grid() || rounding || 1.3 * finer > accuracy.maxSteps()) {
        return outcome;
      }
      coarse = fine;
      steps = finer;
      before = error;
      double wanted = Math.max(1.3 * steps, Math.min(4 * steps, outcome.stepsFor(accuracy.grid())));
      finer = (int) Math.min(accuracy.maxSteps(), wanted);
    }
  }

  Solve solve(OpenLoopProblem problem, int steps) {
    execution.checkCancelled();
    Sample sample = solver.solve(problem.withSteps(steps), settings);
    return new Solve(sample, sample.converged() ? solver.path() : problem.guess());
  }
}
