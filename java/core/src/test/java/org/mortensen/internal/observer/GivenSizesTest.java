package org.mortensen.internal.observer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.fit.HyperbolicCross;
import org.mortensen.internal.fit.Piece;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;

class GivenSizesTest {
  private static final String KEY = "method.polynomial.";

  @ParameterizedTest
  @CsvSource({
    "harmonic, harmonic, 150, 7.7e-6",
    "duffing, duffing, 1050, 9.4e-3",
    "cucker-smale, cucker-smale-40, 200, 1e-2"
  })
  void meetsThePapersFigures(String name, String reference, int samples, double bound) {
    PolynomialEstimate result = Observed.paper(name).observer().equation();
    assertThat(result.handSized()).isTrue();
    assertThat(result.samples()).isBetween(samples * 99 / 100, samples);
    assertKnowsItsError(reference, bound, result);
  }

  @ParameterizedTest
  @CsvSource({"van-der-pol, 107", "duffing, 100"})
  void movingFrameNeedsAtMost750Samples(String name, int nodes) {
    String[] sizes = keys("time_nodes=" + nodes, "space_samples=7", "cross=8", "radius=0.03");
    PolynomialObserver observer = Observed.reference(name, sizes).observer();
    for (PolynomialEstimate result : List.of(observer.equation(), observer.minimize())) {
      assertThat(result.samples()).isEqualTo(7 * nodes);
      assertKnowsItsError(name, 1e-4, result);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "time_nodes=8",
    "time_nodes=20",
    "time_degree=3",
    "time_degree=10",
    "space_samples=3",
    "ridge=1e-3",
    "lasso=1e-6"
  })
  void knowsItsErrorWhateverIsGiven(String setting) {
    PolynomialObserver observer = Observed.reference("duffing", keys(setting)).observer();
    assertKnowsItsError("duffing", 1, observer.equation());
    assertKnowsItsError("duffing", 1, observer.minimize());
  }

  @Test
  void keepsWhatIsGivenAndRefinesTheRest() {
    PolynomialEstimate result =
        Observed.reference("duffing", keys("time_degree=10", "cross=5", "radius=0.02"))
            .observer()
            .minimize();
    assertKnowsItsError("duffing", 1e-5, result);
    for (Piece piece : result.polynomial().pieces()) {
      assertThat(piece.coefficients().coefficients().length).isEqualTo(11);
      assertThat(((HyperbolicCross) piece.terms()).index()).isEqualTo(5);
      assertThat(piece.frame().region(piece.end()).halfWidth()[0]).isCloseTo(0.02, within(1e-12));
    }
  }

  @Test
  void fixedFrameSizesItself() {
    PolynomialEstimate result =
        Observed.reference("harmonic", keys("frame='fixed'")).observer().equation();
    assertThat(result.handSized()).isFalse();
    assertKnowsItsError("harmonic", 1e-2, result);
  }

  @Test
  void namesTheTimeAndTheKeysOfAnIndefiniteHessian() {
    PolynomialObserver observer = Observed.paper("harmonic", keys("weights=[1,0,0]")).observer();
    assertThatThrownBy(observer::equation)
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContainingAll("indefinite at t = ", "[method.polynomial]", "space_samples");
  }

  @Test
  void refusesToMinimiseWithoutTheGradient() {
    PolynomialObserver observer = Observed.paper("harmonic", keys("weights=[0,0,1]")).observer();
    assertKnowsItsError("harmonic", 1e-5, observer.equation());
    assertThatThrownBy(observer::minimize)
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("undetermined");
  }

  @ParameterizedTest
  @CsvSource({
    "radius='x1 - 5', above 0",
    "radius=0, above 0",
    "weights=[1], three numbers",
    "ridge=-1, 0 or more",
    "radius_std=1, either radius or radius_std",
    "cros=4, cross"
  })
  void refusesBadSettings(String setting, String hint) {
    assertThatThrownBy(() -> Observed.paper("harmonic", keys(setting)).observer().plan())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(hint);
  }

  @Test
  void reportsFailedSamples() {
    Observed fixed = Observed.paper("harmonic");
    Spy oneInFifty = new Spy(fixed.source(), (point, place) -> place % 50 == 49);
    assertThat(fixed.observer(oneInFifty).equation().samples()).isEqualTo(147);
    assertThat(fixed.execution.warnings())
        .anyMatch(text -> text.contains("3 of 150 samples failed"));

    Observed moving = Observed.reference("harmonic", keys("time_nodes=20", "radius=0.1"));
    assertThatThrownBy(
            moving.observer(new Spy(moving.source(), (point, place) -> place % 50 == 49))::equation)
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContainingAll("failed", "radius");
  }

  @Test
  void thePlanIsTheLastBatchOfTheFirstFit() {
    for (Observed problem : List.of(Observed.paper("harmonic"), Observed.reference("duffing"))) {
      Spy spy = new Spy(problem.source());
      problem.observer(spy).polynomial();
      assertThat(problem.observer().plan())
          .hasSizeGreaterThan(100)
          .usingRecursiveComparison()
          .isEqualTo(spy.batches().get(spy.batches().size() - 1));
    }
  }

  private static String[] keys(String... settings) {
    return Stream.of(settings).map(setting -> KEY + setting).toArray(String[]::new);
  }

  private static void assertKnowsItsError(String name, double bound, PolynomialEstimate result) {
    assertThat(Observed.table(name, "mortensen.csv").stateError(result.estimate()))
        .isLessThan(bound)
        .isLessThan(3 * result.estimatedError())
        .isGreaterThan(result.estimatedError() / 3 - 1e-5);
  }
}
