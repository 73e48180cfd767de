package org.mortensen.internal.solver.mesh;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.transition.Crossing;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.Element;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Interval;
import org.mortensen.internal.solver.transition.RecordedForcing;
import org.mortensen.internal.solver.transition.Step;
import org.mortensen.internal.solver.transition.Tableau;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.testing.Problems;

class CovarianceProbesTest {
  private static final String RING =
      """
      parameters = { N = 64, s = 1 }
      states."x[i=1:N]" = { rate = "(x[mod(i,N)+1] - x[mod(i-3,N)+1]) * x[mod(i-2,N)+1] - x[i] + v[i]", mean = "3*sin(i*i)", std = "s*(2 + cos(i))" }
      disturbances."v[i=1:N]" = { std = 0.3 }
      outputs."y[i=1:N/2]" = { value = "x[2*i]", std = 2 }
      data.sampling = "continuous"
      time.end = 0.1
      simulation.noise."y[i=1:N/2]" = "sin(i + t)"
      """;

  @ParameterizedTest
  @CsvSource({"true, 0.5", "true, 0", "true, 100", "false, 0.5", "false, 0", "false, 1e8"})
  void theProbesBoundTheLargestErrorOfAnEntryClosely(boolean continuous, double prior) {
    var problem = Problems.parse(RING, "parameters.s=" + prior);
    Variables variables = problem.model().variables();
    var lineariser =
        new Lineariser(new Dynamics(problem.model(), continuous), 1, Execution.silent());
    int n = lineariser.dynamics.n;
    var forcing = new RecordedForcing(problem.measurements(Optional.empty()).signals());
    Row row = new Row(0.1, new double[n / 2], variables.outputStd(), new double[0], 0);
    Interval interval = new Interval(0.05, forcing, row, Interval.Kind.FLOW);
    Step step = new Step(interval, 0, 1, Tableau.ORDER_5, Tableau.ORDER_4);
    double[] ones = new double[n];
    Arrays.fill(ones, 1);
    var scale = new ErrorScale(ones, variables.std(), 1e-12);
    double[] zero = new double[n];
    var coarse = new Crossing(step, variables.mean(), zero, zero, null, null);
    var fine = new Crossing(step.finer(), variables.mean(), zero, zero, null, null);
    Covariance start = Covariance.of(variables.std(), variables.assumptions().prior());

    Element element = lineariser.transitions.linearise(coarse, true, scale);
    Covariance informed = lineariser.riccati.inform(start, null, element.information()).posterior();
    Covariance predicted = lineariser.riccati.propagate(informed, element);
    double probed =
        new CovarianceProbes(lineariser, scale).error(informed, element, predicted, fine, ones);

    Element better = lineariser.transitions.linearise(fine, true, scale);
    Covariance wanted =
        lineariser.riccati.propagate(
            lineariser.riccati.inform(start, null, better.information()).posterior(), better);
    double[] std = wanted.std();
    double[] one = predicted.matrix();
    double[] other = wanted.matrix();
    double largest = 0;
    for (int at = 0; at < n * n; at++) {
      largest = Math.max(largest, Math.abs(one[at] - other[at]) / (2 * std[at / n] * std[at % n]));
    }
    assertThat(largest).isGreaterThan(1e-9);
    assertThat(probed / largest).isBetween(0.7, 4.0);
  }
}
