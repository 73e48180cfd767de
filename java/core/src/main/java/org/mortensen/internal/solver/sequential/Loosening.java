package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.support.execution.Execution;

/**
 * Finds a path through the readings by variational annealing (Ye and others, 2015). With large
 * disturbances V has few minima, and the lowest is followed as they shrink to their own size. Not
 * thread-safe.
 */
final class Loosening {
  /** Each round shrinks the disturbances' std by this factor, and there are at most so many. */
  private static final double FACTOR = 4;

  private static final int MOST_ROUNDS = 8;

  /**
   * At first they can move a state by this many times its size between two rows, and so overrule
   * the model.
   */
  private static final double REACH = 4;

  /**
   * A round need only stay in its basin, and gets the fewest factorisations that any solve does.
   */
  private static final double TOLERANCE = 0.03;

  /** A starting path, if one was found, and the work that it took. */
  record Result(Stage @Nullable [] start, double work) {}

  private final Dynamics dynamics;
  private final Execution execution;
  private final List<PathSolver> solvers = new ArrayList<>();

  Loosening(Dynamics dynamics, Execution execution) {
    this.dynamics = dynamics;
    this.execution = execution;
  }

  Result start(PathSolver own, Stage[] window, ErrorScale scale) {
    Stage[] path = window;
    double work = 0;
    for (int round = rounds(window, scale); round > 0; round--) {
      PathSolver loose = solver(round);
      work -= loose.work();
      Stage[] start = loose.withParameters(path, path[0].point(), scale);
      if (start != null) {
        Solution solution =
            loose.solve(start, new Goal(null, scale, TOLERANCE, 0, Double.POSITIVE_INFINITY));

        path = solution.status() == Status.NOT_FINITE ? path : solution.window();
      }
      work += loose.work();
    }
    return new Result(own.withParameters(path, path[0].point(), scale), work);
  }

  /** Returns how often the most disturbed state's disturbance must grow to have that reach. */
  private static int rounds(Stage[] window, ErrorScale scale) {
    double[] state = Stage.last(window).state();
    double[] variances = new double[state.length];
    long rows = Math.max(1, Arrays.stream(window).filter(stage -> stage.row() != null).count() - 1);
    for (int k = 0; k + 1 < window.length; k++) {
      double[] diffusion = window[k].edge().element().diffusion();
      Arrays.setAll(variances, i -> variances[i] + Math.abs(diffusion[i]) / rows);
    }
    double reach = 0;
    for (int i = 0; i < state.length; i++) {
      reach = Math.max(reach, Math.sqrt(variances[i]) / scale.size(i, 0));
    }
    double rounds = Math.ceil(Math.log(REACH / reach) / Math.log(FACTOR));
    return reach > 0 ? (int) Math.max(1, Math.min(MOST_ROUNDS, rounds)) : 0;
  }

  private PathSolver solver(int round) {
    while (solvers.size() < round) {
      double factor = Math.pow(FACTOR, solvers.size() + 1);
      Model loose = dynamics.given.with(dynamics.given.variables().loosened(factor));
      solvers.add(new PathSolver(new Dynamics(loose, dynamics.continuous), 1, execution));
    }
    return solvers.get(round - 1);
  }
}
