package org.mortensen.internal.solver.bdf4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.testing.Problems;

class UnrolledTest {
  /** Every block is there: F depends on the state, and the outputs are nonlinear. */
  private static final String RING =
      """
      [parameters]
      N = 1
      [states]
      "x[i=1:N]" = { rate = "sin(x[mod(i,N)+1]) - 0.3*x[i] + (1 + 0.2*x[1])*v + 0.5*w", mean = "i/N" }
      [disturbances]
      v = { std = 0.7 }
      w = { std = 0.4 }
      [outputs]
      a = { value = "x[1] + 0.1*x[N]^2", std = 0.5 }
      b = { value = "x[N]", std = 2 }
      [data]
      sampling = "continuous"
      [time]
      end = 1
      [simulation]
      noise = { a = "0.3*sin(4*t)" }
      """;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5})
  void unrolledLoopsTakeTheSameStepsAsTheGeneralOnes(int n) {
    var definition = Problems.parse(RING, "parameters.N=" + n);
    Model model = definition.model();
    Signals signals = definition.measurements(Optional.empty()).signals();
    assertThat(Unrolled.of(new Structure(model)).available()).isTrue();
    var problem =
        new OpenLoopProblem(
            Arrival.prior(model.variables(), 0),
            new TimeGrid(0, 1, 40, 0.7),
            Path.constant(0, 1, model.variables().mean()),
            Endpoint.offset(new Random(n).doubles(n, -0.3, 0.3).toArray()));
    // A loose tolerance, so that any difference in the iteration shows in the result.
    var settings = new SolverSettings(SolverSettings.Solver.NEWTON, 1e-3);
    Sample general = new OpenLoopSolver(model, signals, false).solve(problem, settings);
    Sample unrolled = new OpenLoopSolver(model, signals, true).solve(problem, settings);
    assertThat(unrolled.converged()).isTrue();
    assertThat(unrolled.value()).isCloseTo(general.value(), within(1e-12));
    assertThat(unrolled.gradient()).containsExactly(general.gradient(), within(1e-12));
    assertThat(unrolled.hessian()).containsExactly(general.hessian(), within(1e-12));
  }
}
