package org.mortensen.internal.solver.bdf4;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;

/**
 * Solves open-loop problems of one model and record, one after another, in reused workspaces.
 *
 * <p>Each solve first finds the free-end path from the guess, and goes on from there to its own
 * end. That path and its Riccati sweep are kept for the next problem, so samples at one time share
 * them; the result is the same to the bit whether they were kept or not. Not thread-safe.
 */
public final class OpenLoopSolver {
  private final Structure s;
  private final Signals signals;
  private final Linearisation along;

  private final NewtonSolver newton;
  private final Iterate freePath;
  private final Iterate fixedPath;
  private final NodeRows freeSweep;
  private final NodeRows fixedSweep;
  private @Nullable GradientSolver gradient;
  private @Nullable FreeEnd kept;
  private boolean endedFree;

  private record FreeEnd(
      OpenLoopProblem problem,
      SolverSettings settings,
      NewtonSolver.Task task,
      Sample sample,
      int iterations) {
    Mesh mesh() {
      return task.mesh();
    }
  }

  public OpenLoopSolver(Model model, Signals signals) {

    this.signals = signals;
    s = new Structure(model);
    along = new Linearisation(s);
    newton = new NewtonSolver(s, along);
    freePath = new Iterate(s.n);
    fixedPath = new Iterate(s.n);
    freeSweep = new NodeRows(s.n * s.n);
    fixedSweep = new NodeRows(s.n * s.n);
  }

  /** Returns the bytes that a solver comes to hold for grids of up to so many steps. */
  public static double bytes(Model model, int steps) {
    double n = model.states();
    return 8.0
        * (steps + 100)
        * (2 * n * n
            + 20 * n
            + 40
            + 3.0 * model.jacobianPattern().size()
            + model.hessianPattern().size());
  }

  public Sample solve(OpenLoopProblem problem, SolverSettings settings) {
    FreeEnd free = freeEnd(problem, settings);
    Endpoint end = problem.end();
    boolean relative = end.kind() != Endpoint.Kind.FIXED;
    endedFree = relative && (!free.sample().converged() || end.isMinimiser());
    if (endedFree) {
      return free.sample();
    }
    var task = task(free.mesh(), problem, end.resolve(free.sample().point()), settings);
    boolean descent = settings.solver() == SolverSettings.Solver.GRADIENT;
    if (!free.sample().converged()) {
      fixedPath.set(problem.guess(), free.mesh());
      return sample(task, descent ? descend(task) : newton.solve(task));
    }
    if (descent) {
      fixedPath.set(freePath);
    }
    return sample(task, descent ? descend(task) : newton.solveNearby(task, free.task()));
  }

  /** Returns the path of the last solve, which must have converged. */
  public Path path() {
    return (endedFree ? freePath : fixedPath).toPath(lastFreeEnd().mesh().grid());
  }

  /** Returns how many Newton corrections the last free-end path took to come close. */
  public int freeEndIterations() {
    return lastFreeEnd().iterations();
  }

  /**
   * Returns the cost of the past at the latest node where a change of the end state has faded to
   * {@code share} of its size, if there is one. The last solve must have converged with a free end.
   */
  public Optional<Arrival> forgottenPast(double share) {
    return newton.forgottenPast(lastFreeEnd().task(), share);
  }

  /** Returns the fastest rate at which a disturbance wears down a Hessian, at a point. */
  public double diffusionRate(double time, double[] state, double[] hessian) {
    double[] inputs = new double[s.model.inputs()];
    signals.inputs(time, inputs);
    return along.diffusionRate(time, state, inputs, hessian);
  }

  private FreeEnd lastFreeEnd() {
    if (kept == null) {
      throw new IllegalStateException("nothing has been solved");
    }
    return kept;
  }

  private FreeEnd freeEnd(OpenLoopProblem problem, SolverSettings settings) {
    if (kept == null
        || !kept.problem().sharesPathWith(problem)
        || !kept.settings().equals(settings)) {
      Mesh mesh = Mesh.of(problem.grid(), s.model, signals);
      var task = task(mesh, problem, null, settings);
      freePath.set(problem.guess(), mesh);
      boolean descent = settings.solver() == SolverSettings.Solver.GRADIENT;
      Sample sample = sample(task, descent ? descend(task) : newton.solve(task));
      along.exchange();
      kept = new FreeEnd(problem, settings, task, sample, newton.farIterations());
    }
    return kept;
  }

  private NewtonSolver.Task task(
      Mesh mesh, OpenLoopProblem problem, double @Nullable [] end, SolverSettings settings) {
    return new NewtonSolver.Task(
        mesh,
        problem.arrival(),
        end,
        settings.tolerance(),
        end == null ? freePath : fixedPath,
        (end == null ? freeSweep : fixedSweep).upTo(mesh.steps()));
  }

  private Status descend(NewtonSolver.Task task) {
    if (gradient == null) {
      gradient = new GradientSolver(s);
    }
    Iterate path = task.path();
    Status status = gradient.solve(task.mesh(), task.arrival(), task.end(), task.tolerance(), path);
    return status == Status.CONVERGED ? newton.evaluate(task) : status;
  }

  private Sample sample(NewtonSolver.Task task, Status status) {
    int last = task.mesh().steps();
    double time = task.mesh().grid().end();
    if (status != Status.CONVERGED) {
      return Sample.failed(status, time, s.n);
    }
    Iterate path = task.path();
    double value = newton.value();
    double[] end = task.end();
    return new Sample(
        status,
        time,
        end == null ? path.x[last].clone() : end,
        value,
        path.lambda[last].clone(),
        task.hessians()[last].clone());
  }
}
