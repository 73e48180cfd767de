package org.mortensen.internal.sampling;

import java.util.Optional;
import java.util.OptionalInt;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.Path;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.run.NoSolutionException;

/**
 * The minimum-energy path given all the data: the free-end path of the last time. Where that starts
 * from an arrival cost, its later half is kept, and the path that ends in its middle comes next.
 */
final class Smoother {
  private Smoother() {}

  static Trajectory run(
      Measurements record, Guide guide, GridSearch search, OptionalInt fixedSteps) {
    double[] times = record.outputTimes();
    double[][] states = new double[times.length][];
    SamplePoint end = new SamplePoint(record.end(), Endpoint.free());
    for (int row = times.length - 1; row >= 0; ) {
      Path path = solve(guide, search, end, fixedSteps);
      double start = path.grid().start();
      double trusted = start == record.start() ? start : 0.5 * (start + end.time());
      for (; row >= 0 && times[row] >= trusted; row--) {
        states[row] = path.stateAt(times[row]);
      }
      end = new SamplePoint(trusted, Endpoint.fixed(path.stateAt(trusted)));
      search.execution().advance("smoothing", times.length - 1L - row, times.length);
    }
    return new Trajectory(times, states, Optional.empty());
  }

  private static Path solve(
      Guide guide, GridSearch search, SamplePoint end, OptionalInt fixedSteps) {
    OpenLoopProblem problem = guide.problemAt(end);
    double[] metric = guide.stageAt(end.time()).end().hessian();
    GridSearch.Solve solve =
        fixedSteps.isPresent()
            ? search.solve(problem.withEqualSteps(fixedSteps.getAsInt()), fixedSteps.getAsInt())
            : search
                .refine(
                    problem,
                    (coarse, fine) -> Discrepancy.ofPaths(coarse.path(), fine.path(), metric))
                .solve();
    if (!solve.sample().converged()) {
      throw new NoSolutionException(
          "the smoothed path up to t = "
              + (float) end.time()
              + " was not found: "
              + solve.sample().status().cause());
    }
    return solve.path();
  }
}
