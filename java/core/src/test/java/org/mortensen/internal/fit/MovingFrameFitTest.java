package org.mortensen.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mortensen.internal.fit.SyntheticValue.distance;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.support.execution.Execution;

class MovingFrameFitTest {
  private static final double[] TIMES = ChebyshevNodes.lobatto(0, 2, 12);

  private final Execution execution = Execution.silent();
  private final LeastSquares leastSquares = new LapackLeastSquares(execution);

  private Fit fit(SyntheticValue value, double[] times, double[][] units, FitSettings settings) {
    List<Node> nodes = value.nodes(times, units);
    return MovingFrameFit.fit(
        times[0], times[times.length - 1], nodes, units, settings, leastSquares, execution);
  }

  private static FitSettings settings(int states, int cross, int timeDegree, Weights weights) {
    return new FitSettings(new HyperbolicCross(states, cross), timeDegree, weights, Penalty.NONE);
  }

  private static FitSettings full(int states, int cross) {
    return settings(states, cross, FitSettings.FULL_DEGREE, Weights.TAYLOR);
  }

  @ParameterizedTest
  @CsvSource({"1, 3, 2", "2, 8, 7", "6, 5, 8", "100, 3, 3"})
  void reproducesACubicBetweenItsNodes(int states, int cross, int samples) {
    SyntheticValue value = new SyntheticValue(states, 0.2, 0);
    Fit fit = fit(value, TIMES, ScrambledHalton.points(states, samples), full(states, cross));
    assertThat(fit.rank()).isEqualTo(fit.unknowns());
    assertThat(fit.gradientDetermined()).isTrue();
    assertThat(fit.residual()).isLessThan(1e-12);
    assertThat(value.error(fit.piece(), 1.37)).isLessThan(1e-9);
    assertThat(distance(fit.piece().frame().domain(1.37).halfWidth(), value.halfWidth(1.37)))
        .isLessThan(1e-14);
  }

  @ParameterizedTest
  @CsvSource({"2, 8", "40, 3", "40, 4"})
  void theCentreAloneGivesTheTaylorPolynomial(int states, int cross) {
    Fit fit =
        fit(new SyntheticValue(states, 0.2, 0), TIMES, new double[1][states], full(states, cross));
    assertThat(fit.rank()).isLessThan(fit.unknowns());
    assertThat(fit.gradientDetermined()).isTrue();
    assertThat(new SyntheticValue(states, 0, 0).error(fit.piece(), 0.6)).isLessThan(1e-9);
  }

  @Test
  void tooFewValuesLeaveTheGradientOpen() {
    FitSettings settings = settings(6, 3, FitSettings.FULL_DEGREE, new Weights(1, 0, 1));
    SyntheticValue value = new SyntheticValue(6, 0.2, 0);
    assertThat(fit(value, TIMES, ScrambledHalton.points(6, 6), settings).gradientDetermined())
        .isFalse();
    assertThat(fit(value, TIMES, ScrambledHalton.points(6, 7), settings).gradientDetermined())
        .isTrue();
  }

  @Test
  void theDecayOfTheCoefficientsForetellsTheErrorOfALowerDegree() {
    SyntheticValue value = new SyntheticValue(2, 0.2, 0);
    double[][] units = ScrambledHalton.points(2, 4);
    double[] decay = fit(value, TIMES, units, full(2, 3)).piece().curvatureDecay();
    Fit low = fit(value, TIMES, units, settings(2, 3, 3, Weights.TAYLOR));
    assertThat(decay[0]).isEqualTo(1);
    assertThat(decay[12]).isLessThan(1e-12);
    assertThat(low.piece().coefficients().coefficients().length).isEqualTo(4);
    assertThat(value.error(low.piece(), 1)).isBetween(decay[4] / 10, decay[4] * 30);
    assertThat(low.residual()).isBetween(decay[4] / 100, decay[4]);
  }

  @ParameterizedTest
  @CsvSource({"2", "30"})
  void aHeavyPointIsMetClosely(int states) {
    SyntheticValue value = new SyntheticValue(states, 0.2, 1);
    double[][] units = ScrambledHalton.points(states, 4);
    units[0] = new double[states];
    double[] weights = {1e4, 1, 1, 1};
    List<Node> nodes = value.nodes(TIMES, units);
    Fit fit =
        MovingFrameFit.fit(0, 2, nodes, units, weights, full(states, 3), leastSquares, execution);
    double[] centre = value.centre(1);
    assertThat(fit.rank()).isEqualTo(fit.unknowns());
    assertThat(distance(fit.piece().at(1).hessian(centre), value.at(1, centre).hessian()))
        .isLessThan(1e-7);
  }

  @Test
  void piecesJoinIntoOnePolynomial() {
    SyntheticValue value = new SyntheticValue(2, 0.2, 0);
    double[][] units = ScrambledHalton.points(2, 4);
    Piece early = fit(value, ChebyshevNodes.lobatto(0, 1, 8), units, full(2, 3)).piece();
    Piece late = fit(value, ChebyshevNodes.lobatto(1, 3, 8), units, full(2, 3)).piece();
    ValuePolynomial polynomial = new ValuePolynomial(List.of(early, late));
    assertThat(polynomial.piece(0.999)).isSameAs(early);
    assertThat(polynomial.piece(1)).isSameAs(late);
    assertThat(polynomial.piece(3)).isSameAs(late);
    assertThat(polynomial.contains(2, value.point(2, new double[] {1, -1}))).isTrue();
    assertThat(polynomial.contains(2, value.point(2, new double[] {0, 1.01}))).isFalse();
    assertThat(polynomial.contains(3.01, value.centre(3.01))).isFalse();
    assertThatThrownBy(() -> new ValuePolynomial(List.of(late, early)))
        .isInstanceOf(IllegalArgumentException.class);
  }
}
