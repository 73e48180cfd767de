package org.mortensen.internal.observer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.fit.ValueError;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.fit.valuefile.ValueFile;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.run.BadInputException;

class RegionFitTest {
  private static final String KEY = "method.polynomial.";

  private static Observed duffing(String... settings) {
    return Observed.reference(
        "duffing",
        Stream.concat(Stream.of("time.end=2"), Stream.of(settings).map(KEY::concat))
            .toArray(String[]::new));
  }

  /** Measures at random points within so many std of the estimate, which must all be inside. */
  private static ValueError errorWithin(double radius, Observed problem, PolynomialEstimate fit) {
    Trajectory estimate = fit.estimate();
    Random random = new Random(1);
    List<SamplePoint> points = new ArrayList<>();
    for (int k = 0; k < 60; k++) {
      int row = random.nextInt(estimate.times().length);
      double[] std = estimate.std().orElseThrow()[row];
      double[] point = estimate.states()[row].clone();
      Arrays.setAll(point, i -> point[i] + radius * std[i] * random.nextDouble(-0.98, 0.98));
      assertThat(fit.polynomial().contains(estimate.times()[row], point)).isTrue();
      points.add(new SamplePoint(estimate.times()[row], Endpoint.fixed(point)));
    }
    return ValueError.of(fit.polynomial(), problem.source().sample(points));
  }

  @Test
  void widensThePolynomialAndLeavesTheEstimate(@TempDir Path folder) {
    Observed problem = duffing("radius_std=0.25");
    PolynomialObserver observer = problem.observer();
    PolynomialEstimate fit = observer.equation();
    Trajectory estimate = fit.estimate();
    assertThat(estimate.states())
        .isDeepEqualTo(duffing().observer().equation().estimate().states());
    assertThat(fit.handSized()).isFalse();
    assertThat(problem.execution.warnings()).isEmpty();
    assertThat(errorWithin(0.25, problem, fit).gradient())
        .isLessThan(2e-4)
        .isLessThan(3 * observer.valueError(fit).gradient());

    Path file = folder.resolve("value.mvf");
    new ValueFile(List.of("x1", "x2"), "", fit.polynomial()).write(file);
    ValuePolynomial stored = ValueFile.read(file).polynomial();
    for (int row = 0; row < estimate.times().length; row += 37) {
      double time = estimate.times()[row];
      double[] width = stored.piece(time).frame().region(time).halfWidth();
      double[] gradient = stored.at(time).gradient(stored.centre(time));
      assertThat(gradient).isEqualTo(fit.polynomial().at(time).gradient(stored.centre(time)));
      for (int i = 0; i < 2; i++) {
        assertThat(width[i] / estimate.std().orElseThrow()[row][i]).isCloseTo(0.25, within(1e-4));
        assertThat(gradient[i] * width[i]).isCloseTo(0, within(1e-7));
      }
    }
  }

  @Test
  void aFlockGainsOnItsQuadratic() {
    String[] flock = {"parameters.N=3", "time.end=2", "method.tolerance=1e-4"};
    Observed problem =
        Observed.reference(
            "cucker-smale-40",
            Stream.concat(Stream.of(flock), Stream.of(KEY + "radius_std=0.25"))
                .toArray(String[]::new));
    PolynomialObserver observer = problem.observer();
    PolynomialEstimate fit = observer.minimize();
    ValueError error = errorWithin(0.25, problem, fit);
    assertThat(error.gradient())
        .isLessThan(3e-3)
        .isLessThan(3 * observer.valueError(fit).gradient());
    assertThat(error.hessian()).isLessThan(3 * observer.valueError(fit).hessian());
  }

  @Test
  void aLinearModelNeedsNoHigherTerm() {
    Observed problem = Observed.reference("harmonic", "time.end=4", KEY + "radius_std=3");
    PolynomialEstimate fit = problem.observer().equation();
    assertThat(fit.polynomial().pieces()).allMatch(piece -> piece.terms().size() == 6);
    assertThat(errorWithin(3, problem, fit).gradient()).isLessThan(1e-5);
  }

  @Test
  void keepsTheSizesThatAreGiven() {
    Observed problem = duffing("radius_std=0.1", "cross=8", "space_samples=11", "time_nodes=12");
    PolynomialEstimate fit = problem.observer().equation();
    assertThat(fit.polynomial().pieces()).allMatch(piece -> piece.terms().size() == 23);
    assertThat(fit.samples() - duffing().observer().equation().samples()).isEqualTo(10 * 12);
    assertThat(errorWithin(0.1, problem, fit).gradient()).isLessThan(1e-3);
  }

  @Test
  void theFixedFrameTakesTheFiltersStd() {
    Observed problem = duffing("radius_std=0.1", "frame=fixed", "time_nodes=1");
    Trajectory filter = problem.filter();
    double[] width = problem.observer().polynomial().piece(1).frame().region(1).halfWidth();
    assertThat(width[0] / filter.std().orElseThrow()[filter.times().length / 2][0])
        .isCloseTo(0.1, within(1e-4));
  }

  @Test
  void followsAMinimiserThatJumps() {
    Observed problem =
        Observed.system(
            "wells",
            "method.tolerance=1e-3",
            KEY + "radius_std=0.02",
            KEY + "space_samples=5",
            KEY + "time_degree=4");
    PolynomialObserver observer = problem.observer();
    PolynomialEstimate fit = observer.minimize();
    assertThat(problem.execution.warnings())
        .anyMatch(text -> text.contains("jumps to another minimum"))
        .noneMatch(text -> text.contains("could not be fitted"));
    assertThat(errorWithin(0.02, problem, fit).hessian()).isLessThan(0.05);
  }

  @Test
  void thePlanHoldsAllThatTheFitThenSamples() {
    Observed problem = duffing("radius_std=0.25");
    Spy planning = new Spy(problem.source());
    List<SamplePoint> plan = problem.observer(planning).plan();
    Spy whole = new Spy(problem.source());
    problem.observer(whole).equation();
    List<String> known =
        Stream.concat(plan.stream(), planning.seen().stream()).map(RegionFitTest::name).toList();
    assertThat(plan.size()).isGreaterThan(planning.seen().size() / 2);
    assertThat(whole.seen())
        .filteredOn(point -> point.end().kind() == Endpoint.Kind.OFFSET)
        .map(RegionFitTest::name)
        .allMatch(new HashSet<>(known)::contains);
  }

  @Test
  void failedPairsAreLeftOutAndReported() {
    Observed problem = duffing("radius_std=0.25");
    Predicate<SamplePoint> few = point -> name(point).hashCode() % 97 == 0;
    PolynomialEstimate fit =
        problem.observer(new Spy(problem.source(), (point, place) -> few.test(point))).equation();
    assertThat(problem.execution.warnings()).anyMatch(text -> text.contains("pairs of samples"));
    assertThat(errorWithin(0.25, problem, fit).gradient()).isLessThan(5e-4);
  }

  @Test
  void aBoxThatCannotBeSampledLeavesTheEstimateAndSaysSo() {
    Observed problem = duffing("radius_std=50");
    Predicate<SamplePoint> far =
        point -> Arrays.stream(point.end().values()).anyMatch(offset -> Math.abs(offset) > 2);
    PolynomialEstimate fit =
        problem.observer(new Spy(problem.source(), (point, place) -> far.test(point))).equation();
    assertThat(fit.estimatedError()).isLessThan(problem.tolerance());
    assertThat(problem.execution.warnings())
        .anyMatch(text -> text.contains("could not be fitted") && text.contains("radius_std"));
  }

  @ParameterizedTest
  @CsvSource({"radius_std=0, ridge=0, above 0", "radius_std=1, lasso=1, Remove lasso"})
  void refusesBadSettings(String one, String other, String hint) {
    assertThatThrownBy(() -> duffing(one, other))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(hint);
  }

  @Test
  void refusesSizesPastTheLimitsBeforeAnySample() {
    Observed problem =
        Observed.reference(
            "cucker-smale-40",
            "time.end=0.1",
            KEY + "radius_std=1",
            KEY + "cross=15",
            KEY + "space_samples=1000");
    assertThatThrownBy(problem::observer)
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("lower cross");
  }

  @Test
  void aLargeCrossCarriesTheObserver() {
    Observed problem =
        Observed.reference(
            "cucker-smale-40",
            "parameters.N=6",
            "time.end=0.3",
            "time.points=7",
            KEY + "cross=7",
            KEY + "radius=0.1",
            KEY + "time_nodes=7",
            KEY + "space_samples=52");
    PolynomialObserver observer = problem.observer();
    PolynomialEstimate fit = observer.minimize();
    assertThat(fit.samples()).isEqualTo(7 * 51);
    problem.assertWithin(1e-5, fit);
    assertThat(observer.valueError(fit).gradient()).isLessThan(1e-3);
  }

  private static String name(SamplePoint point) {
    return point.time() + Arrays.toString(point.end().values());
  }
}
