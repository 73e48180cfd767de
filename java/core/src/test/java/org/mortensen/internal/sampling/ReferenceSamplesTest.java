package org.mortensen.internal.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;
import org.mortensen.testing.Problems;
import org.mortensen.testing.ReferenceTable;

class ReferenceSamplesTest {
  @ParameterizedTest
  @ValueSource(strings = {"harmonic", "van-der-pol", "duffing", "cucker-smale-40"})
  void samplesMinimisersAndTheSmoothedPathMatch(String name) {
    OpenLoopSource source = Sources.of(Problems.reference(name));
    assertThat(Problems.valueErrors(name, source.sampleChecked(Problems.points(name)).samples()))
        .allMatch(error -> error < 1e-5);

    ReferenceTable exact = Problems.table(name, "mortensen");
    double[] times = exact.times();
    List<Sample> ends =
        source.sample(
            Arrays.stream(times).mapToObj(t -> new SamplePoint(t, Endpoint.free())).toList());
    double error = exact.error(times, ends.stream().map(Sample::point).toArray(double[][]::new), 1);
    assertThat(error).isLessThan(1e-5).isLessThan(source.discretisationError());
    assertThat(
            exact.error(
                times,
                ends.stream().map(Sample::std).toArray(double[][]::new),
                1 + ends.get(0).point().length))
        .isLessThan(1e-4);
    assertThat(Problems.table(name, "smoothed").stateError(source.smoothed())).isLessThan(1e-5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"harmonic", "van-der-pol", "duffing", "cucker-smale-40"})
  void theGradientSolverFindsTheSameSamples(String name) {
    OpenLoopSource source = Sources.of(Problems.reference(name, "method.solver=gradient"));
    assertThat(Problems.valueErrors(name, source.sample(Problems.points(name))))
        .allMatch(error -> error < 1e-5);
  }

  /** The value is that of 3,000 equal steps. The first grids fail here. */
  @Test
  void aFarPointIsCheckedAgainstAFinerGridThanItsLastTry() {
    var point = List.of(new SamplePoint(0.5, Endpoint.fixed(new double[] {14, -10})));
    var checked = Sources.of(Problems.reference("van-der-pol")).sampleChecked(point);
    assertThat(checked.samples().get(0).value()).isCloseTo(19413.61, within(0.4));
  }

  @Test
  void bothSolversSolveTheSameDiscreteProblem() {
    String[] grid = {"method.steps=200", "method.tolerance=1e-8"};
    List<SamplePoint> points = new ArrayList<>(Problems.points("duffing"));
    points.add(new SamplePoint(4, Endpoint.free()));
    List<Sample> newton = Sources.of(Problems.reference("duffing", grid)).sample(points);
    List<Sample> gradient =
        Sources.of(Problems.reference("duffing", grid[0], grid[1], "method.solver=gradient"))
            .sample(points);
    for (int i = 0; i < points.size(); i++) {
      assertThat(Discrepancy.atPoint(newton.get(i), gradient.get(i), new double[] {1, 0, 0, 1}))
          .isLessThan(1e-7);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"van-der-pol", "duffing"})
  void valueGradientAndHessianConvergeAtFourthOrder(String name) {
    List<Double> coarse = errorsWith(name, 400);
    List<Double> fine = errorsWith(name, 800);
    for (int i = 0; i < 3; i++) {
      assertThat(Math.log(coarse.get(i) / fine.get(i)) / Math.log(2)).isBetween(3.7, 4.3);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"van-der-pol", "cucker-smale-40"})
  void aSampleDependsNeitherOnItsBatchNorOnTheThreads(String name) {
    var problem = Problems.reference(name, "time.end=2");
    int n = problem.model().states();
    List<SamplePoint> points = new ArrayList<>();
    for (int j = 0; j < 22; j++) {
      double[] offset = new double[n];
      offset[j % n] = 0.01 * j * j % 0.7;
      points.add(new SamplePoint(j < 11 ? 1 : 2, Endpoint.offset(offset)));
    }
    List<Sample> together = Sources.of(problem, new Execution(3, Progress.NONE)).sample(points);
    OpenLoopSource single = Sources.of(problem, new Execution(1, Progress.NONE));
    for (int j = points.size() - 1; j >= 0; j--) {
      assertThat(together.get(j).converged()).isTrue();
      assertThat(single.sample(List.of(points.get(j))).get(0))
          .usingRecursiveComparison()
          .isEqualTo(together.get(j));
    }
  }

  private static List<Double> errorsWith(String name, int steps) {
    var problem = Problems.reference(name, "method.steps=" + steps, "method.tolerance=1e-9");
    return Problems.valueErrors(name, Sources.of(problem).sample(Problems.points(name)));
  }
}
