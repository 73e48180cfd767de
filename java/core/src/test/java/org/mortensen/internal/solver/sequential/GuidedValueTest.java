package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sequential.GuidedValue.Care;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;
import org.mortensen.testing.Problems;
import org.mortensen.testing.ReferenceTable;

class GuidedValueTest {
  /** A precise sensor sees only the square of a constant, and a poor one its sign. */
  private static final String TWO_WELLS =
      """
      states.x = { rate = "0*v", mean = 0.5, std = 1 }
      disturbances.v = { std = 1 }
      outputs.square = { value = "x^2", std = 0.2 }
      outputs.sign = { value = "x", std = 3 }
      data.sampling = "continuous"
      time.end = 8
      simulation.start.x = -2
      """;

  private static GuidedValue of(ProblemDefinition problem, Care care, int threads) {
    return new GuidedValue(
        problem.model(),
        problem.measurements(Optional.empty()),
        problem.method().tolerance(),
        care,
        new Execution(threads, Progress.NONE));
  }

  private static List<SamplePoint> freeEnds(double... times) {
    return Arrays.stream(times).mapToObj(t -> new SamplePoint(t, Endpoint.free())).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"harmonic", "van-der-pol", "duffing", "cucker-smale-40"})
  void samplesMinimisersAndTheSmoothedPathMatchTheReferences(String name) {
    GuidedValue source = of(Problems.reference(name), Care.SEARCHING, 2);
    assertThat(Problems.valueErrors(name, source.sampleChecked(Problems.points(name)).samples()))
        .allMatch(error -> error < 1e-5);

    ReferenceTable exact = Problems.table(name, "mortensen");
    double[] times = exact.times();
    List<Sample> ends = source.sample(freeEnds(times));
    double[][] states = ends.stream().map(Sample::point).toArray(double[][]::new);
    double[][] std = ends.stream().map(Sample::std).toArray(double[][]::new);
    assertThat(exact.error(times, states, 1)).isLessThan(3 * source.discretisationError() + 1e-9);
    assertThat(source.discretisationError()).isLessThan(1e-5);
    assertThat(exact.error(times, std, 1 + states[0].length)).isLessThan(1e-5);
    assertThat(Problems.table(name, "smoothed").stateError(source.smoothed())).isLessThan(1e-5);
  }

  @Test
  void theSmoothedStdBetweenNodesIsThatOfAPathWithANodeAtEveryOutputTime() {
    var problem = Problems.reference("duffing");
    Trajectory found = of(problem, Care.FOLLOWING, 2).smoothed();
    Trajectory dense =
        Sequential.smooth(
            problem.model(),
            problem.measurements(Optional.empty()),
            1e-8,
            false,
            Execution.silent());
    for (int row = 0; row < found.times().length; row++) {
      for (int i = 0; i < 2; i++) {
        assertThat(found.std().orElseThrow()[row][i] / dense.std().orElseThrow()[row][i])
            .isCloseTo(1, within(3e-4));
      }
    }
  }

  @Test
  void aLongPastWithParametersIsCondensedAndGivesTheSamplesOfTheWholePast() {
    var problem =
        Problems.parse(
            """
            parameters.k = { mean = 1.2, std = 0.5 }
            states.x = { rate = "-k*x - x^3 + cos(1.1*t) + w", mean = 1, std = 0.5 }
            disturbances.w = { std = 0.1 }
            outputs.y = { value = "x", std = 0.1 }
            data.sampling = "continuous"
            time.end = 400
            simulation.noise.y = "0.1*sin(3*t) + 0.1*sin(1.7*t)"
            """);
    var record = problem.measurements(Optional.empty());
    Guide guide =
        Guide.over(
            new Dynamics(problem.model(), true),
            record,
            3e-6,
            Care.FOLLOWING,
            true,
            Execution.silent());
    assertThat(guide.at(390).from()).isGreaterThan(360);

    GuidedValue source = of(problem, Care.FOLLOWING, 2);
    List<SamplePoint> points = new ArrayList<>(freeEnds(251.3, 302.1, 355.7, 399.2));
    points.add(new SamplePoint(355.7, Endpoint.offset(new double[] {0.05, 0.02})));
    List<Sample> found = source.sample(points);
    List<Sample> whole = source.sampleChecked(points).samples();
    for (int k = 0; k < points.size(); k++) {
      assertThat(found.get(k).point()).containsExactly(whole.get(k).point(), within(3e-6));
      assertThat(found.get(k).value() / whole.get(k).value()).isCloseTo(1, within(1e-5));
      for (int i = 0; i < 2; i++) {
        assertThat(found.get(k).std()[i] / whole.get(k).std()[i]).isCloseTo(1, within(1e-4));
      }
    }
  }

  @Test
  void theStepsResolveAMisfitThatTheStatesHardlyFeel() {
    // So sure a prior is not moved, and V is half the integral of the noise's square.
    var problem =
        Problems.parse(
            """
            states.x = { rate = "v", mean = 1, std = 1e-5 }
            disturbances.v = { std = 1e-5 }
            outputs.y = { value = "x", std = 1 }
            data.sampling = "continuous"
            time.end = 5
            simulation.noise.y = "sin(40*t)"
            """);
    assertThat(of(problem, Care.FOLLOWING, 1).sample(freeEnds(5)).get(0).value())
        .isCloseTo(1.25 - Math.sin(400) / 320, within(1e-5));
  }

  @ParameterizedTest
  @CsvSource({"1, true", "0.01, false"})
  void riccatisEquationGivesTheHessianUnlessItIsStiff(double prior, boolean serves) {
    String coupled =
        """
        states."x[i=1:24]" = { rate = "sum(j=1:24, tanh(x[j] - x[i]))/24 + v[i]", mean = "sin(i)", std = PRIOR }
        disturbances."v[i=1:24]" = { std = 0.3 }
        outputs."y[i=1:24]" = { value = "x[i]", std = 1 }
        data.sampling = "continuous"
        time.end = 1
        simulation.noise."y[i=1:24]" = "0.3*sin(i + 6*t)"
        """;
    var problem = Problems.parse(coupled.replace("PRIOR", Double.toString(prior)));
    var dynamics = new Dynamics(problem.model(), true);
    var record = problem.measurements(Optional.empty());
    Guide guide = Guide.over(dynamics, record, 3e-6, Care.FOLLOWING, true, Execution.silent());
    PathSolver solver = new PathSolver(dynamics, 1, Execution.silent());
    assertThat(guide.at(1).sparing(solver, 3e-6).hessian().isPresent()).isEqualTo(serves);

    GuidedValue source = of(problem, Care.FOLLOWING, 2);
    for (double far : new double[] {0, 0.02, 1}) {
      double[] offset = new Random(1).doubles(24, -1, 1).map(unit -> far * unit).toArray();
      var point = List.of(new SamplePoint(0.83, Endpoint.offset(offset)));
      double[] checked = source.sampleChecked(point).samples().get(0).hessian();
      assertThat(source.sample(point).get(0).hessian())
          .containsExactly(checked, within(2e-5 * checked[0]));
    }
  }

  @Test
  void aWindowIsLengthenedUntilItAgreesWithTheWholePast() {
    GuidedValue source = of(Problems.reference("van-der-pol", "time.end=40"), Care.FOLLOWING, 2);
    for (double far : new double[] {0, 0.1, 0.5}) {
      var point = List.of(new SamplePoint(39, Endpoint.offset(new double[] {far, -far})));
      Sample window = source.sample(point).get(0);
      Sample whole = source.sampleChecked(point).samples().get(0);
      assertThat(window.value() / whole.value()).isCloseTo(1, within(1e-5));
      assertThat(window.point()).containsExactly(whole.point(), within(1e-5));
      double size = Arrays.stream(whole.hessian()).map(Math::abs).max().orElseThrow();
      assertThat(window.hessian()).containsExactly(whole.hessian(), within(1e-5 * size));
    }
  }

  @Test
  void aBatchDoesNotDependOnTheThreads() {
    var problem = Problems.reference("van-der-pol");
    List<SamplePoint> points = new ArrayList<>();
    for (int j = 0; j < 90; j++) {
      points.add(
          new SamplePoint((j - j % 2) * 0.075, Endpoint.offset(new double[] {0.01 * (j % 7), 0})));
    }
    assertThat(of(problem, Care.SEARCHING, 3).sample(points))
        .allMatch(Sample::converged)
        .usingRecursiveComparison()
        .isEqualTo(of(problem, Care.SEARCHING, 1).sample(points));
  }

  /** The prior favours x = 2 by 2, and the second sensor x = -2 by 8 t / 9. */
  @Test
  void theLowestMinimumChangesWhereTheEnergiesCrossAndNotWhereASearchFindsIt() {
    GuidedValue searched = of(Problems.parse(TWO_WELLS), Care.SEARCHING, 2);
    assertThat(searched.jumps()).containsExactly(new double[] {2.25}, within(0.01));
    assertThat(searched.sample(freeEnds(0.5, 2.2, 2.3, 8)))
        .extracting(sample -> Math.round(sample.point()[0]))
        .containsExactly(2L, 2L, -2L, -2L);
    assertThat(
            of(Problems.parse(TWO_WELLS), Care.FOLLOWING, 2).sample(freeEnds(8)).get(0).point()[0])
        .isCloseTo(2, within(0.01));
  }
}
