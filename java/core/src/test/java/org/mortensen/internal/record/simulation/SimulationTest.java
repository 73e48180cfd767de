package org.mortensen.internal.record.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;
import org.mortensen.testing.ReferenceTable;

class SimulationTest {
  private static final String LAG =
      """
      [parameters]
      gain = { mean = 1, std = 1 }
      [inputs]
      u = {}
      [states]
      x = { rate = "gain*u - x + v" }
      [disturbances]
      v = { std = 0.5 }
      [outputs]
      y = { value = "x", std = 0.1 }
      [time]
      end = 4
      [simulation]
      start = { gain = 2 }
      inputs = { u = "step(t - 1)" }
      """;

  private static Measurements simulate(String toml, String... overrides) {
    return ProblemFile.parse(toml, Path.of(""), "lag.toml", List.of(overrides))
        .measurements(Optional.empty());
  }

  private static double response(double time) {
    return time < 1 ? 0 : 2 * (1 - Math.exp(1 - time));
  }

  @ParameterizedTest
  @ValueSource(strings = {"harmonic", "van-der-pol", "duffing", "cucker-smale-40"})
  void matchesTheReference(String name) {
    Path folder = ReferenceTable.simulated(name);
    ProblemDefinition problem = ProblemFile.load(folder.resolve("problem.toml"), List.of());
    Measurements record = problem.measurements(Optional.empty());
    ReferenceTable truth = ReferenceTable.read(folder.resolve("truth.csv"));
    int n = problem.model().states();
    assertThat(truth.columns().subList(1, 1 + n)).isEqualTo(problem.model().variables().states());
    assertThat(truth.stateError(record.truth().orElseThrow())).isLessThan(1e-9);
    assertThat(truth.error(record.outputTimes(), record.rows().outputs(), 1 + n)).isLessThan(1e-9);
    double[] outputs = new double[problem.model().outputs()];
    for (int k = 0; k < record.outputTimes().length; k++) {
      record.signals().outputs(record.outputTimes()[k], outputs);
      assertThat(outputs).containsExactly(record.rows().outputs()[k], within(1e-10));
    }
    assertThat(record.signals().breakpoints()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"harmonic", "van-der-pol", "duffing", "cucker-smale"})
  void examplesAreTheReferenceProblems(String name) {
    Path folder = ReferenceTable.simulated(name.replace("smale", "smale-40"));
    Measurements example =
        ProblemFile.load(ReferenceTable.ROOT.resolve("examples/" + name + ".toml"), List.of())
            .simulate();
    Measurements reference = ProblemFile.load(folder.resolve("problem.toml"), List.of()).simulate();
    assertThat(example.signals().fingerprint()).isEqualTo(reference.signals().fingerprint());
  }

  @Test
  void continuousSignalsReportTheirJumpsAndKinks() {
    Measurements record =
        simulate(LAG, "data.sampling=continuous", "simulation.noise.y=abs(t-2.5) + floor(t/3)");
    assertThat(record.signals().breakpoints())
        .containsExactly(new double[] {1, 2.5, 3}, within(1e-15));
    double[] value = new double[1];
    for (double time = 0; time <= 4; time += 0.03125) {
      record.signals().outputs(time, value);
      double noise = Math.abs(time - 2.5) + Math.floor(time / 3);
      assertThat(value[0]).isCloseTo(response(time) + noise, within(1e-10));
      record.signals().inputs(time, value);
      assertThat(value[0]).isCloseTo(time < 1 ? 0 : 1, within(1e-14));
    }
  }

  @Test
  void kinksOfTheStatesAreResolved() {
    Measurements record = simulate(LAG, "data.sampling=continuous", "outputs.y.value=abs(x - 1)");
    double[] value = new double[1];
    for (double time = 1.69; time < 1.70; time += 1e-5) {
      record.signals().outputs(time, value);
      assertThat(value[0]).isCloseTo(Math.abs(response(time) - 1), within(1e-9));
    }
  }

  @Test
  void discreteRowsFollowTheStepAndHoldTheInputs() {
    Measurements record = simulate(LAG, "data.step=0.1", "simulation.inputs.u=t > 0.93");
    assertThat(record.continuous()).isFalse();
    assertThat(record.outputTimes()).hasSize(41).startsWith(0, 0.1, 0.2, 0.3).endsWith(4);
    for (int k = 0; k < 41; k++) {
      assertThat(record.rows().outputs()[k][0]).isCloseTo(response(0.1 * k), within(1e-10));
      assertThat(record.truth().orElseThrow().states()[k][1]).isEqualTo(2);
    }
  }

  @Test
  void aDiffusePriorDoesNotCostAccuracy() {
    Measurements record = simulate(LAG, "states.x.std=1e7", "time.points=5");
    assertThat(record.rows().outputs()[4][0]).isCloseTo(response(4), within(1e-10));
  }

  @Test
  void randomSignalsHaveTheStatedSizesAndRepeat() {
    String[] walk = {
      "states.x.rate=v",
      "data.step=0.002",
      "simulation.seed=7",
      "simulation.random_disturbances=true"
    };
    Measurements record = simulate(LAG, walk);
    double[][] states = record.truth().orElseThrow().states();
    double noise = 0;
    double variation = 0;
    for (int k = 1; k < states.length; k++) {
      noise += Math.pow(record.rows().outputs()[k][0] - states[k][0], 2) / 2000;
      variation += Math.pow(states[k][0] - states[k - 1][0], 2) / 4;
    }
    assertThat(Math.sqrt(noise)).isCloseTo(0.1, within(0.005));
    assertThat(Math.sqrt(variation)).isCloseTo(0.5, within(0.025));
    assertThat(simulate(LAG, walk).rows().outputs()).isDeepEqualTo(record.rows().outputs());
    walk[2] = "simulation.seed=8";
    assertThat(simulate(LAG, walk).signals().fingerprint())
        .isNotEqualTo(record.signals().fingerprint());
  }

  @Test
  void smoothNoiseHasOneUnitOfMisfitForEachMode() {
    Measurements record =
        simulate(
            LAG, "data.sampling=continuous", "simulation.seed=1", "simulation.random_modes=400");
    double misfit = 0;
    for (int k = 0; k < 1000; k++) {
      misfit += Math.pow((record.rows().outputs()[k][0] - response(k * 0.004)) / 0.1, 2) * 0.004;
    }
    assertThat(misfit).isCloseTo(400, within(3 * Math.sqrt(800)));
  }

  @Test
  void leavingAnExpressionsDomainNamesIt() {
    assertThatThrownBy(() -> simulate(LAG, "states.x.rate=-1 + 0.1*sqrt(x + 1)"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("states.x.rate", "'sqrt(x + 1)' is NaN at t = 1.07", "simulation");
    assertThatThrownBy(() -> simulate(LAG, "simulation.noise.y=log(2 - t)"))
        .hasMessageContainingAll("simulation.noise.y", "'log(2 - t)' is infinite at t = 2");
    assertThatThrownBy(() -> simulate(LAG, "states.x.rate=1 + x^2"))
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("t = 1.57");
  }

  @ParameterizedTest
  @ValueSource(strings = {"discrete", "continuous"})
  void aStiffModelFollowsItsSlowSolution(String sampling) {
    // One fast state is cos(t), and another jumps to follow it. x lags behind it and a step.
    Measurements record =
        simulate(
            LAG,
            "data.sampling=" + sampling,
            "time.points=21",
            "states.fast.rate=-1e8*(fast^3 + fast - cos(t)^3 - cos(t)) - sin(t)",
            "states.fast.mean=1",
            "states.other.rate=-1e9*(other - fast)",
            "states.x.rate=gain*u - x + fast");
    for (int k = 1; k <= 20; k++) {
      double time = 0.2 * k;
      double[] state = record.truth().orElseThrow().states()[k];
      double lag = (Math.cos(time) + Math.sin(time) - Math.exp(-time)) / 2;
      assertThat(state[0]).isCloseTo(response(time) + lag, within(1e-9));
      assertThat(state[1]).isCloseTo(Math.cos(time), within(1e-9));
      assertThat(state[2]).isCloseTo(Math.cos(time) + 1e-9 * Math.sin(time), within(1e-9));
    }
  }

  @Test
  void aRateThatChattersIsReported() {
    assertThatThrownBy(() -> simulate(LAG, "states.x={ rate = '-sign(x)', mean = 1 }"))
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContainingAll("stalls at t = 1", "tanh");
  }

  @Test
  void aTankDrainsDry() {
    Measurements record =
        simulate(LAG, "states.x={ rate = '-sqrt(max(x, 0))', mean = 1 }", "time.points=5");
    assertThat(record.rows().outputs()[1][0]).isCloseTo(0.25, within(1e-10));
    assertThat(record.rows().outputs()[4][0]).isCloseTo(0, within(1e-10));
  }
}
