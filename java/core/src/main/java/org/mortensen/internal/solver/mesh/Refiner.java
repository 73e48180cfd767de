package org.mortensen.internal.solver.mesh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.Fronts;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.Arc;
import org.mortensen.internal.solver.transition.Crossing;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Scheme;
import org.mortensen.internal.solver.transition.Step;
import org.mortensen.internal.solver.transition.Transitions;

/** Solves a window, and refines its steps where the solution has left those they were made for. */
public final class Refiner {
  /** A step is checked again when its start has moved by this much of the scale. */
  private static final double MOVED = 0.05;

  /** Or by up to this many times as much: the cube root of the room that its error had left. */
  private static final double FURTHEST = 5;

  /** A step that once passed is kept up to this multiple of the tolerance, so that few flicker. */
  static final double SLACK = 4;

  /** A window is refined and solved again at most this often. An audit measures what is left. */
  private static final int ROUNDS = 6;

  /** A step is halved at most this often in a round: enough for a first-order error of 1e-4. */
  private static final int DEEPEST = 12;

  private final PathSolver solver;
  private final Lineariser lineariser;
  private final Transitions transitions;
  private int spare;

  public Refiner(PathSolver solver) {
    this.solver = solver;
    lineariser = solver.lineariser;
    transitions = lineariser.transitions;
  }

  /** Solves a window on steps whose local errors are within a tolerance. */
  public Solution solve(Stage[] window, Goal goal, double tolerance) {
    Solution solution = solver.solve(window, goal);
    for (int round = 0; round < ROUNDS && solution.status() != Status.NOT_FINITE; round++) {
      Stage[] solved = solution.window();
      Stage[] better = remesh(solution, round == 0, goal.scale(), tolerance);
      if (better == null) {
        break;
      }
      Solution again = solver.solve(better, goal);
      if (!again.converged() && !solution.converged()) {
        // Steps made for a path that ran away would multiply with each window that inherits them.
        double[] end = Stage.last(solved).state();
        boolean nearer =
            goal.scale().largest(again.remainder(), end)
                < goal.scale().largest(solution.remainder(), end);
        return nearer ? again.after(solution) : solution;
      }
      solution = again.after(solution);
    }
    return solution;
  }

  /**
   * Returns a solution on other steps, factored; nothing if its own will do.
   *
   * @param joins whether steps may also be joined, which is done once so that the rounds end
   */
  private Stage @Nullable [] remesh(
      Solution solution, boolean joins, ErrorScale scale, double tolerance) {
    Stage[] window = solution.window();
    double[] tolerances = tolerances(solution, scale, tolerance);
    double[] errors = errors(window, tolerances, scale);
    if (errors == null) {
      return null;
    }
    List<Stage> joined =
        joins && solution.converged()
            ? Wake.joined(window, solution.fronts(), errors, scale, stage -> error(stage, scale))
            : null;
    Stage[] coarser = joined == null ? null : factored(joined, scale);
    return coarser != null ? coarser : refine(window, tolerances, errors, scale);
  }

  /** Returns the tolerance of each step that needs a check, and infinity for the others. */
  private double[] tolerances(Solution solution, ErrorScale scale, double tolerance) {
    Stage[] window = solution.window();
    boolean all = !solution.converged() || lineariser.dynamics.hasCorners;
    double[] tolerances = new double[window.length - 1];
    double[] least = scale.least();
    for (int k = 0; k < tolerances.length; k++) {
      Step.Check checked = window[k].edge().step().checkedAt();
      double[] state = window[k].state();
      boolean suspect =
          all || checked == null || solver.bounds.isNear(window[k], window[k + 1].point());
      for (int i = 0; checked != null && !suspect && i < state.length; i++) {
        double moved = Math.abs(state[i] - checked.state()[i]) / (MOVED * checked.reach());
        suspect = moved > least[i] && moved > scale.of(i, state[i]);
      }
      tolerances[k] =
          solution.fronts().hold(window[k])
              ? Fronts.tolerance(scale)
              : suspect ? SLACK * tolerance : Double.POSITIVE_INFINITY;
    }
    return tolerances;
  }

  /** Refines the steps whose local errors, as an audit found them, are above a tolerance. */
  public Stage @Nullable [] refine(
      Stage[] window, double[] localErrors, double tolerance, ErrorScale scale) {
    double[] tolerances = new double[localErrors.length];
    Arrays.setAll(
        tolerances, k -> localErrors[k] > tolerance ? tolerance : Double.POSITIVE_INFINITY);
    double[] errors = errors(window, tolerances, scale);
    return errors == null ? null : refine(window, tolerances, errors, scale);
  }

  /** Returns the local errors of the steps that have a finite tolerance; nothing if none has. */
  private double @Nullable [] errors(Stage[] window, double[] tolerances, ErrorScale scale) {
    int[] suspects = new int[tolerances.length];
    int count = 0;
    for (int k = 0; k < tolerances.length; k++) {
      if (tolerances[k] < Double.POSITIVE_INFINITY && window[k].edge().step().length() > 0) {
        suspects[count++] = k;
      }
    }
    if (count == 0) {
      return null;
    }
    double[] errors = new double[tolerances.length];
    for (int first = 0; first < count; first += lineariser.dynamics.lanes) {
      int[] batch =
          Arrays.copyOfRange(suspects, first, Math.min(count, first + lineariser.dynamics.lanes));
      measure(window, batch, scale, errors);
    }
    return errors;
  }

  /**
   * Notes in place which of the steps that have a finite tolerance have passed.
   *
   * @return the window with those that failed refined, and factored; nothing if none failed
   */
  private Stage @Nullable [] refine(
      Stage[] window, double[] tolerances, double[] errors, ErrorScale scale) {
    List<Stage> stages = new ArrayList<>(window.length);
    boolean changed = false;
    spare = 1000 + 2 * window.length;
    for (int k = 0; k < tolerances.length; k++) {
      Step step = window[k].edge().step();
      if (tolerances[k] == Double.POSITIVE_INFINITY || step.length() == 0) {
        stages.add(window[k]);
        continue;
      }
      int place = stages.size();
      cover(window[k], errors[k], window[k + 1].point(), scale, tolerances[k], 0, stages);
      Step first = stages.get(place).edge().step();
      if (first.share() == step.share() && first.path().equals(step.path())) {
        window[k] = stages.get(place);
      } else {
        changed = true;
      }
    }
    stages.add(Stage.last(window));
    return changed ? factored(stages, scale) : null;
  }

  /** Writes the local errors of some steps, which are crossed side by side. */
  private void measure(Stage[] window, int[] nodes, ErrorScale scale, double[] errors) {
    Crossing[] crossings = new Crossing[nodes.length];
    Arrays.setAll(crossings, j -> window[nodes[j]].crossing());
    Arc[] arcs = new Arc[nodes.length];
    transitions.cross(crossings.clone(), scale, arcs);
    Crossing[] again = new Crossing[nodes.length];
    for (int j = 0; j < nodes.length; j++) {
      if (!arcs[j].failed()) {
        again[j] = crossings[j].finer(arcs[j]);
      }
    }
    Arc[] finer = arcs.clone();
    transitions.cross(again, scale, finer);
    for (int j = 0; j < nodes.length; j++) {
      errors[nodes[j]] =
          window[nodes[j]].localError(transitions, crossings[j], arcs[j], finer[j], scale);
    }
  }

  private double error(Stage stage, ErrorScale scale) {
    double[] error = new double[1];
    measure(new Stage[] {stage}, new int[1], scale, error);
    return error[0];
  }

  private void cover(
      Stage stage, Point next, ErrorScale scale, double tolerance, int depth, List<Stage> into) {
    cover(stage, error(stage, scale), next, scale, tolerance, depth, into);
  }

  /** Appends a stage, with a higher order or in parts if its error is above the tolerance. */
  private void cover(
      Stage stage,
      double error,
      Point next,
      ErrorScale scale,
      double tolerance,
      int depth,
      List<Stage> into) {
    Step step = stage.edge().step();
    boolean accurate = error <= tolerance;
    if (accurate && (depth > 0 || !leavesBounds(stage, next, scale, tolerance))) {
      into.add(stage.checked(Math.min(FURTHEST, Math.cbrt(tolerance / error))));
    } else if (!accurate && !step.path().isTop()) {
      cover(stage.withStep(raised(step)), next, scale, tolerance, depth, into);
    } else if (depth == DEEPEST || --spare < 0) {
      into.add(stage);
    } else {
      Stage[] halves = halves(stage, next, scale);
      cover(halves[0], halves[1].point(), scale, tolerance, depth + 1, into);
      cover(halves[1], next, scale, tolerance, depth + 1, into);
    }
  }

  /** Bounds are held at the nodes, so a step that bulges beyond one needs another node. */
  private boolean leavesBounds(Stage stage, Point next, ErrorScale scale, double tolerance) {
    if (solver.bounds.isEmpty()) {
      return false;
    }
    double[] middle = stage.inside(transitions, 0.5, scale).state();
    return solver.bounds.bulge(stage.state(), middle, next.state(), scale) > SLACK * tolerance;
  }

  /** The matrices keep up with the path, at most one order behind. */
  private static Step raised(Step step) {
    Scheme path = step.path().finer();
    boolean behind = step.matrices().order() < step.path().order();
    return step.with(path, step.isImplicit() ? path : behind ? step.path() : step.matrices());
  }

  private Stage[] halves(Stage stage, Point next, ErrorScale scale) {
    Point middle = stage.inside(transitions, 0.5, scale);
    return new Stage[] {stage.half(0, stage.point(), middle), stage.half(1, middle, next)};
  }

  /** Returns a window with every step refined once, and factored; nothing if that is not finite. */
  public Stage @Nullable [] refineAll(Stage[] window, ErrorScale scale) {
    List<Stage> stages = new ArrayList<>();
    for (int k = 0; k + 1 < window.length; k++) {
      Step step = window[k].edge().step();
      if (step.matrices().isTop()) {
        stages.addAll(List.of(halves(window[k], window[k + 1].point(), scale)));
      } else {
        Scheme path = step.path().isTop() ? step.path() : step.path().finer();
        stages.add(window[k].withStep(step.with(path, step.matrices().finer()).withLeeway(0)));
      }
    }
    stages.add(Stage.last(window));
    return factored(stages, scale);
  }

  private Stage @Nullable [] factored(List<Stage> stages, ErrorScale scale) {
    Stage[] window = stages.toArray(Stage[]::new);
    return lineariser.evaluate(window, scale) && lineariser.factor(window, true, scale)
        ? window
        : null;
  }
}
