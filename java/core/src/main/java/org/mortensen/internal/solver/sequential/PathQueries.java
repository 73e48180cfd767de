package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.mesh.Audit;
import org.mortensen.internal.solver.mesh.Refiner;
import org.mortensen.internal.solver.path.Merit;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * Solves a whole window to a tolerance, for its path or for a sample of V, and measures the error.
 */
final class PathQueries {
  /** The shares of the tolerance for the last correction, the factors' distance and the steps. */
  private static final double SOLVE_SHARE = 0.01;

  private static final double FACTOR_SHARE = 0.1;
  private static final double MESH_SHARE = 0.5;

  /** The mesh is refined at most this often. Each time gains at least a digit on a smooth path. */
  private static final int REFINEMENTS = 5;

  /** The way to a far end is halved at most this often in all. */
  private static final int MOST_HALVINGS = 10;

  /** A part of that way gets this share of a hard solve's work, as a shorter one is easier. */
  private static final double BRIEF = 0.02;

  /** A solved window, and the relative error that its steps leave. */
  record Smoothed(Solution solution, double error) {}

  /** A sample, and its relative error: the largest of those of V, its gradient and its Hessian. */
  record Measured(Sample sample, double error) {}

  final PathSolver solver;
  private final Refiner refiner;
  private final ErrorScale scale;
  final double tolerance;
  private final double local;
  private final double patience;
  private boolean rough;
  private boolean keepsFactors;

  PathQueries(
      PathSolver solver, ErrorScale scale, double tolerance, double local, double patience) {
    this.solver = solver;
    this.scale = scale;
    this.tolerance = tolerance;
    this.local = local;
    this.patience = patience;
    refiner = new Refiner(solver);
  }

  /** Leaves the steps and the factors as they are, for rough samples without their Hessians. */
  PathQueries rough() {
    rough = true;
    return keepingFactors();
  }

  /** Renews the factors only where that speeds a solve up. */
  PathQueries keepingFactors() {
    keepsFactors = true;
    return this;
  }

  private Goal goal(double @Nullable [] end, boolean factor) {
    double accuracy = Math.max(1e-13, SOLVE_SHARE * tolerance);
    return new Goal(
        end,
        scale,
        accuracy,
        patience,
        factor && !keepsFactors
            ? Math.max(accuracy, FACTOR_SHARE * tolerance)
            : Double.POSITIVE_INFINITY);
  }

  /** Solves with a free end. */
  Solution solve(Stage[] window) {
    return solve(window, null);
  }

  /** Solves with an end that is free, or else near where the window ends. */
  Solution solve(Stage[] window, double @Nullable [] end) {
    return solveFor(window, goal(end, true));
  }

  private Solution solveFor(Stage[] window, Goal goal) {
    return rough ? solver.solve(window, goal) : refiner.solve(window, goal, local);
  }

  /**
   * Solves with a free end, and refines until the path is within the tolerance.
   *
   * @param std the relative error that old factors may leave in its std
   * @param fresh whether the window's own factors are that good
   */
  Smoothed smooth(Stage[] window, double std, boolean fresh) {
    double factors = fresh ? Double.POSITIVE_INFINITY : std / 4;
    Goal goal = new Goal(null, scale, goal(null, false).tolerance(), patience, factors);
    Solution solution = refiner.solve(window, goal, local);
    for (int round = 0; solution.converged(); round++) {
      Stage[] solved = solution.window();
      Audit audit = new Audit(solver, solved, scale);
      double[][] errors = audit.pathErrors();
      double sum = 0;
      int rows = 0;
      for (int k = 0; k < solved.length; k++) {
        if (solved[k].row() != null) {
          sum += Math.pow(scale.largest(errors[k], solved[k].state()), 2);
          rows++;
        }
      }
      double error = Math.sqrt(sum / Math.max(1, rows));
      double excess = error / (MESH_SHARE * tolerance);
      if (excess <= 1 || round == REFINEMENTS) {
        return new Smoothed(solution, error);
      }
      double[] localErrors = audit.localErrors();
      double limit = Audit.toleranceFor(localErrors, excess < 1e3 ? 4 * excess : 4e3);
      Stage[] finer = refiner.refine(solved, localErrors, limit, scale);
      if (finer == null) {
        return new Smoothed(solution, error);
      }
      solution = refiner.solve(finer, goal, local);
    }
    return new Smoothed(solution, Double.NaN);
  }

  /**
   * Pulls the end of a solved window to a point, by continuation: a part of the way that cannot be
   * solved is halved, and after one that can, the next is twice as long.
   */
  Solution pull(Stage[] window, double[] end) {
    if (solver.bounds.violation(end, scale) > 0) {
      return Solution.outside(window);
    }
    double[] from = Stage.last(window).state();
    Stage[] current = window;
    double reached = 0;
    double part = 1;
    for (int halvings = 0; ; ) {
      double next = Math.min(1, reached + part);
      double[] target = end.clone();
      for (int i = 0; next < 1 && i < target.length; i++) {
        target[i] = from[i] + next * (end[i] - from[i]);
      }
      Goal usual = goal(target, next == 1);
      Goal brief = new Goal(target, scale, usual.tolerance(), BRIEF * patience, usual.factors());
      Solution solution = solveFor(current, brief);
      if (solution.converged() ? next == 1 : ++halvings > MOST_HALVINGS) {
        return solution;
      }
      part = (next - reached) * (solution.converged() ? 2 : 0.5);
      if (solution.converged()) {
        current = solution.window();
        reached = next;
      }
    }
  }

  /**
   * Pulls a free end to where it is wanted and reads V there, refining the steps until finer ones
   * agree within the tolerance.
   *
   * @param from a point on the window's arrival cost
   * @param base V there, plus the part of V that the fusion of repeated readings set aside
   */
  Measured measure(Solution free, Endpoint wanted, double time, Point from, double base) {
    boolean pulled = free.converged() && !wanted.isMinimiser();
    double[] end = pulled ? wanted.resolve(Stage.last(free.window()).state()) : null;
    Solution solution = end == null ? free : pull(free.window(), end);
    for (int round = 0; ; round++) {
      Sample coarse = read(solution, time, from, base);
      if (!coarse.converged()) {
        return new Measured(coarse, 0);
      }
      Sample fine = read(solveFiner(solution.window(), end), time, from, base);
      double error = fine.converged() ? difference(coarse, fine, 1) : Double.POSITIVE_INFINITY;
      Stage[] finer =
          error <= MESH_SHARE * tolerance || round == REFINEMENTS
              ? null
              : refiner.refineAll(solution.window(), scale);
      if (finer == null) {
        return fine.converged()
            ? new Measured(fine, error)
            : new Measured(Sample.failed(Status.GRID_TOO_COARSE, time, from.state().length), 0);
      }
      solution = refiner.solve(finer, goal(end, true), local);
    }
  }

  Solution solveFiner(Stage[] window, double @Nullable [] end) {
    Stage[] finer = window.clone();
    for (int k = 0; k + 1 < finer.length; k++) {
      finer[k] = window[k].withStep(window[k].edge().step().finer());
    }
    if (keepsFactors) {
      // With assumed arcs the first step is nil, and the next would look like divergence.
      Stage[] evaluated = finer.clone();
      finer = solver.lineariser.evaluate(evaluated, scale) ? evaluated : finer;
    }
    return solver.solve(finer, goal(end, true));
  }

  Sample read(Solution solution, double time, Point from, double base) {
    return read(solution, time, from, base, null);
  }

  /** Reads V off a solution, with a given Hessian or else that of its factors. */
  Sample read(Solution solution, double time, Point from, double base, double @Nullable [] known) {
    int n = from.state().length;
    Stage[] window = solution.priced().clone();
    if (!solution.converged()) {
      return Sample.failed(solution.status(), time, n);
    }
    if (solution.roughFront()) {
      return Sample.failed(Status.GRID_TOO_COARSE, time, n);
    }
    boolean finite = solver.lineariser.evaluate(window, scale);
    Stage last = Stage.last(solution.window());
    double value = base + Merit.energy(window, from);
    double[] hessian = known != null ? known : last.covariance().inverse();
    return finite && Double.isFinite(value + Arrays.stream(hessian).sum())
        ? new Sample(Status.CONVERGED, time, last.state(), value, last.point().leaving(), hessian)
        : Sample.failed(Status.NOT_FINITE, time, n);
  }

  /**
   * The gradient and the Hessian are measured in units of the std, and V against at least 0.01.
   *
   * @param share how much the differences of V and its Hessian count
   */
  double difference(Sample coarse, Sample fine, double share) {
    int n = fine.point().length;
    double[] unit = new double[n];
    Arrays.setAll(
        unit,
        i ->
            1
                / Math.sqrt(
                    Math.abs(fine.hessian()[i * n + i])
                        + Math.pow(scale.std()[i] + 1e-100, -2) * 1e-2));
    double[] miss = new double[n];
    double gradientMiss = 0;
    double gradient = 1e-4;
    double hessianMiss = 0;
    double hessian = 0;
    for (int i = 0; i < n; i++) {
      miss[i] = coarse.point()[i] - fine.point()[i];
      gradientMiss += Math.pow(unit[i] * (coarse.gradient()[i] - fine.gradient()[i]), 2);
      gradient += Math.pow(unit[i] * fine.gradient()[i], 2);
      for (int j = 0; j < n; j++) {
        double both = unit[i] * unit[j];
        hessianMiss +=
            Math.pow(both * (coarse.hessian()[i * n + j] - fine.hessian()[i * n + j]), 2);
        hessian += Math.pow(both * fine.hessian()[i * n + j], 2);
      }
    }
    double value = Math.abs(coarse.value() - fine.value()) / Math.max(1e-2, fine.value());
    return Math.max(
        Math.max(share * value, scale.largest(miss, fine.point())),
        Math.sqrt(Math.max(gradientMiss / gradient, share * share * hessianMiss / hessian)));
  }
}
