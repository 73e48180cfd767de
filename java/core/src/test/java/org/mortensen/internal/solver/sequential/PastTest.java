package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.path.Cubic;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.testing.Problems;

/** The third derivatives in the parameters, on the curve exp(a) + b^2 t with a closed form. */
class PastTest {
  private static final int ROWS = 200;
  private static final double STEP = 0.01;
  private static final ProblemDefinition CURVE =
      Problems.parse(
          """
          [parameters]
          a = { mean = 0.3, std = 1 }
          b = { mean = 1.2, std = 0.1 }
          [states]
          x = { rate = "b^2", mean = 0, std = 0 }
          [outputs]
          y = { value = "x + exp(a)", std = 0.1 }
          """);

  private final double[][] rows = new double[ROWS][];
  private final PathSolver solver =
      new PathSolver(new Dynamics(CURVE.model(), false), 1, Execution.silent());
  private final Effort effort = Effort.estimating(1e-7, solver.lineariser.dynamics);
  private final Tracker tracker =
      new Tracker(solver, effort, 1L << 30, one -> Tracker.Client.STREAM);

  PastTest() {
    Random random = new Random(1);
    Arrays.setAll(
        rows, k -> new double[] {k * STEP, 1.5 + 1.5 * k * STEP + 0.1 * random.nextGaussian()});
    Timeline timeline = new Timeline(CURVE.model(), Runs.record(CURVE, rows));
    for (int k = 0; k < ROWS; k++) {
      tracker.advance(timeline.leg(k), k == ROWS - 1);
    }
  }

  /** Returns the gradient of the energy in a and b. */
  private double[] gradient(double a, double b) {
    double[] gradient = {a - 0.3, 100 * (b - 1.2)};
    for (double[] row : rows) {
      double pull = 100 * (Math.exp(a) + b * b * row[0] - row[1]);
      gradient[0] += pull * Math.exp(a);
      gradient[1] += pull * 2 * b * row[0];
    }
    return gradient;
  }

  @Test
  void theRemainderIsWhatTheTangentOfTheGradientMisses() {
    Stage[] window = tracker.path.from(0);
    double[] third = Cubic.of(solver, window, tracker.scale());
    double[] at = Arrays.copyOfRange(tracker.estimate(), 1, 3);
    double[] move = {0.004, 0.003};
    double[] ahead = gradient(at[0] + move[0], at[1] + move[1]);
    double[] behind = gradient(at[0] - move[0], at[1] - move[1]);
    double[] state = {0, at[0] + move[0], at[1] + move[1]};
    var covariance = tracker.covariance();
    double[] force = {0, (ahead[0] + behind[0]) / 2, (ahead[1] + behind[1]) / 2};
    double[] shift = covariance.times(force);

    Remainder remainder = Remainder.about(new double[] {1, 2}).plus(third, at, at);
    double[] found = remainder.corrected(state, covariance).state();

    for (int i = 0; i < 3; i++) {
      assertThat(state[i] - found[i]).isCloseTo(shift[i], within(1e-2 * Math.abs(shift[i])));
    }
  }

  @Test
  void aSampleGainsTheCubicThatItsQuadraticLacks() {
    // For d^3, with the slope from d = 1 and the curvature from d = 2, that is 1 + 3 (d - 1) + 6 (d
    // - 1)^2.
    Remainder remainder =
        Remainder.about(new double[] {-1})
            .plus(new double[] {6}, new double[] {1}, new double[] {2});
    Sample plain =
        new Sample(Status.CONVERGED, 0, new double[] {4}, 0, new double[1], new double[1]);

    Sample found = remainder.corrected(plain, Covariance.of(new double[] {1}, Correlations.NONE));

    assertThat(found.value()).isCloseTo(64 - (1 + 3 * 3 + 6 * 3 * 3), within(1e-12));
    assertThat(found.hessian()[0]).isCloseTo(24 - 12, within(1e-12));
  }

  @Test
  void rowsThatWereSolvedAgainLeaveNoRemainder() {
    Past past = new Past(solver, tracker.path, effort);
    past.solved(ROWS, ROWS, ROWS, true, Double.POSITIVE_INFINITY, tracker.scale());
    Stage end = tracker.path.last();
    double[] moved = end.state().clone();
    moved[1] += 0.004;

    Revision.Draft here = past.remainder().corrected(end);
    assertThat(here.state()).containsExactly(end.state(), within(1e-14));
    assertThat(here.std()).containsExactly(end.covariance().std(), within(1e-14));
    assertThat(past.remainder().corrected(moved, end.covariance()).state()[1])
        .isCloseTo(moved[1], within(1e-4))
        .isNotCloseTo(moved[1], within(1e-6));
    assertThat(past.before(0)).isSameAs(Remainder.NONE);
  }
}
