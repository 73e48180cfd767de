package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.testing.Problems;

class LooseningTest {
  @Test
  void largeDisturbancesCarryAPathIntoTheWellOfTheReadings() {
    // Crossing to the other well costs 50, and staying misses the readings by about 120.
    ProblemDefinition problem =
        Problems.parse(
            """
            states.x = { rate = "x - x^3 + v", mean = -1, std = 0.02 }
            disturbances.v = { std = 0.1 }
            outputs.y = { value = "x", std = 0.7 }
            data.sampling = "discrete"
            time = { end = 30, points = 31 }
            simulation.start.x = 1
            """);
    Dynamics dynamics = new Dynamics(problem.model(), false);
    PathSolver solver = new PathSolver(dynamics, 1, Execution.silent());
    Tracker tracker =
        new Tracker(
            solver, Effort.estimating(1e-5, dynamics), 1 << 20, own -> Tracker.Client.STREAM);
    Timeline timeline = new Timeline(problem.model(), problem.measurements(Optional.empty()));
    for (int k = 0; k < timeline.size(); k++) {
      tracker.advance(timeline.leg(k), false);
    }
    assertThat(tracker.estimate()[0]).isCloseTo(-1, within(0.1));
    Stage[] start =
        new Loosening(dynamics, Execution.silent())
            .start(solver, tracker.path.from(0), tracker.scale())
            .start();
    assertThat(Stage.last(start).state()[0]).isGreaterThan(0.5);
  }
}
