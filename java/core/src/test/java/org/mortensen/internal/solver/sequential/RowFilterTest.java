package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;
import org.mortensen.testing.Problems;

class RowFilterTest {
  private static final double MISSING = Double.NaN;

  private static final ProblemDefinition TANK =
      Problems.parse(
          """
          [parameters]
          k = { mean = 0.5, std = 0.1 }
          [inputs]
          u = {}
          ramp = { hold = "linear" }
          [states]
          x = { rate = "log(u) + ramp - k*sqrt(x) + 0.2*step(t - 1.3) + v", mean = 4, std = 1 }
          [disturbances]
          v = { std = 0.1 }
          [outputs]
          level = { value = "x", std = 0.1 }
          flow = { value = "k*sqrt(x)", std = 0.05 }
          """);

  private static final double[][] ROWS = {
    {0, 4.1, 1.1, 2, 0},
    {1, 3.7, MISSING, 3, 0.2},
    {1, 3.8, 1.05, 3, 0.2},
    {2.5, MISSING, MISSING, MISSING, 0.1},
    {3, 4.3, 1.15, 2, 0.3},
    {3.001, MISSING, 1.1, 2, 0.3},
    {5, 4.2, 1.1, 2, 0}
  };

  private static RowFilter tank() {
    boolean[] linear = {false, true};
    return RowFilter.exact(
        TANK.model(), linear, OptionalDouble.empty(), 1e-5, false, Execution.silent());
  }

  @Test
  void streamEqualsFileWithRepeatedTimesAndMissingCells() {
    Trajectory file = Runs.exact(TANK, Runs.record(TANK, ROWS)).estimate();
    RowFilter filter = tank();
    for (int k = 0; k < ROWS.length; k++) {
      Runs.add(filter, TANK, ROWS[k]);
      if (k != 1) {
        int row = Math.max(0, k - 1);
        assertThat(filter.estimate()).containsExactly(file.states()[row], within(2e-5));
        assertThat(filter.std()).containsExactly(file.std().orElseThrow()[row], within(2e-5));
      }
    }
    assertThat(filter.rows()).isEqualTo(ROWS.length);
    assertThat(filter.time()).isEqualTo(5);
  }

  @Test
  void failedRowsLeaveNoTrace() {
    RowFilter clean = tank();
    RowFilter troubled = tank();
    for (double[] row : ROWS) {
      Runs.add(clean, TANK, row);
      Runs.add(troubled, TANK, row);
      double t = row[0];
      assertThatThrownBy(() -> Runs.add(troubled, TANK, t + 0.1, -1e4, MISSING, 2, 0))
          .isInstanceOf(NoSolutionException.class)
          .hasMessageContaining("sqrt(x)");
      assertThatThrownBy(() -> Runs.add(troubled, TANK, t + 0.1, 1e300, 1, 2, 0))
          .isInstanceOf(NoSolutionException.class);
      assertThatThrownBy(() -> Runs.add(troubled, TANK, t - 1, 4, 1, 2, 0))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("order of time");
      assertThatThrownBy(() -> Runs.add(troubled, TANK, t, Double.POSITIVE_INFINITY, 1, 2, 0))
          .isInstanceOf(BadInputException.class);
      assertThat(troubled.time()).isEqualTo(t);
      assertThat(troubled.estimate()).containsExactly(clean.estimate(), within(1e-9));
      assertThat(troubled.covariance()).containsExactly(clean.covariance(), within(1e-9));
      assertThat(troubled.innovations())
          .usingComparatorWithPrecision(1e-6)
          .containsExactly(clean.innovations());
    }
  }

  @Test
  void firstRowNeedsItsInputs() {
    assertThatThrownBy(() -> Runs.add(tank(), TANK, 0, 4, 1, MISSING, 0))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("input u");
  }

  @Test
  void priorMayLieBeforeTheFirstRow() {
    ProblemDefinition walk = walk("v");
    RowFilter filter =
        RowFilter.ekf(
            walk.model(), new boolean[0], OptionalDouble.of(-3), 1e-5, Execution.silent());
    assertThat(filter.std()).containsExactly(1);
    Runs.add(filter, walk, 0, 5);
    assertThat(filter.estimate()[0]).isCloseTo(4, within(1e-12));
  }

  @Test
  void clockTimesCostNoDigits() {
    ProblemDefinition walk = walk("-3*x - x^3 + v");
    RowFilter early = Runs.filter(walk, Execution.silent());
    RowFilter late = Runs.filter(walk, Execution.silent());
    Random random = new Random(1);
    for (int k = 0; k < 20; k++) {
      double reading = random.nextGaussian();
      Runs.add(early, walk, k / 4.0, reading);
      Runs.add(late, walk, 1.8e9 + k / 4.0, reading);
    }
    assertThat(late.estimate()).containsExactly(early.estimate(), within(1e-12));
  }

  private static ProblemDefinition walk(String rate) {
    return Problems.parse(
        """
        [states]
        x = { rate = "%s" }
        [disturbances]
        v = { std = 1 }
        [outputs]
        y = { value = "x", std = 1 }
        """
            .formatted(rate));
  }

  @Test
  void shortMemoryStaysShortAndOwnsUpToItsError() {
    ProblemDefinition problem = SequentialCostTest.swing(3000);
    Measurements record = problem.measurements(Optional.empty());
    Trajectory whole =
        Sequential.exact(problem.model(), record, 2e-6, false, Execution.silent()).estimate();
    Dynamics dynamics = new Dynamics(problem.model(), false);
    PathSolver solver = new PathSolver(dynamics, 1, Execution.silent());
    Tracker tracker =
        new Tracker(solver, Effort.estimating(1e-5, dynamics), 0, own -> Tracker.Client.STREAM);
    Timeline timeline = new Timeline(problem.model(), record);
    double[] miss = new double[dynamics.n];
    double[] size = new double[dynamics.n];
    for (int k = 0; k < timeline.size(); k++) {
      tracker.advance(timeline.leg(k), false);
      assertThat(tracker.path.size()).isLessThan(80);
      for (int i = 0; i < dynamics.n; i++) {
        miss[i] += Math.pow(tracker.estimate()[i] - whole.states()[k][i], 2);
        size[i] += Math.pow(whole.states()[k][i], 2);
      }
    }
    for (int i = 0; i < dynamics.n; i++) {
      assertThat(Math.sqrt(miss[i] / size[i])).isLessThan(3 * tracker.estimatedError());
    }
    assertThat(tracker.estimatedError()).isLessThan(0.05);
  }
}
