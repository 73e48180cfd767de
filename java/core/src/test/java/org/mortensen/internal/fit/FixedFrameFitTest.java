package org.mortensen.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;
import org.mortensen.run.Progress;

class FixedFrameFitTest {
  private static final Weights PAPER = new Weights(1e-3, 0, 1);

  private static Fit fit(SyntheticValue value, int nodes, int samples, FitSettings settings) {
    return fit(value, nodes, samples, settings, Execution.silent());
  }

  private static Fit fit(
      SyntheticValue value, int nodes, int samples, FitSettings settings, Execution execution) {
    List<Node> sampled =
        value.nodes(
            ChebyshevNodes.roots(0, 2, nodes), ScrambledHalton.points(value.states(), samples));
    return FixedFrameFit.fit(0, 2, sampled, settings, new LapackLeastSquares(execution), execution);
  }

  private static FitSettings settings(int states, int cross, int timeDegree, Weights weights) {
    return new FitSettings(new HyperbolicCross(states, cross), timeDegree, weights, Penalty.NONE);
  }

  @Test
  void reproducesAPolynomialOfItsBasis() {
    SyntheticValue value = new SyntheticValue(3, 0.2, 0);
    Fit fit = fit(value, 8, 6, settings(3, 5, 4, PAPER));
    assertThat(fit.rank()).isEqualTo(fit.unknowns());
    assertThat(fit.residual()).isLessThan(1e-13);
    assertThat(fit.gradientDetermined()).isTrue();
    assertThat(value.error(fit.piece(), 0.77)).isLessThan(1e-9);
  }

  @Test
  void leavesOutTimePolynomialsThatTheNodesCannotTellApart() {
    SyntheticValue value = new SyntheticValue(2, 0, 0);
    for (int degree : new int[] {30, 75}) {
      Fit fit = fit(value, 30, 5, settings(2, 5, degree, PAPER));
      assertThat(fit.rank()).isEqualTo(420);
      assertThat(fit.gradientDetermined()).isTrue();
      assertThat(value.error(fit.piece(), 1.03)).isLessThan(1e-8);
    }
  }

  @Test
  void fitsTheHessianOfFortyStatesAndSaysThatTheGradientIsOpen() {
    SyntheticValue value = new SyntheticValue(40, 0.1, 0);
    Fit fit = fit(value, 20, 10, settings(40, 4, 10, PAPER));
    assertThat(fit.unknowns()).isEqualTo(10_351);
    assertThat(fit.rank()).isLessThanOrEqualTo(10_351 - 451 + 200).isGreaterThan(10_351 - 451);
    assertThat(fit.gradientDetermined()).isFalse();
    double[] centre = value.centre(0.4);
    double[] hessian = fit.piece().at(0.4).hessian(centre);
    assertThat(SyntheticValue.distance(hessian, value.at(0.4, centre).hessian())).isLessThan(1e-8);
  }

  @Test
  void anOpenConstantLeavesTheGradientDetermined() {
    Fit fit = fit(new SyntheticValue(2, 0.1, 0), 6, 6, settings(2, 4, 4, new Weights(0, 1, 1)));
    assertThat(fit.rank()).isEqualTo(fit.unknowns() - 5);
    assertThat(fit.gradientDetermined()).isTrue();
  }

  @Test
  void reportsTheMisfitOfWhatTheBasisCannotHold() {
    SyntheticValue value = new SyntheticValue(2, 0, 1);
    double coarse = fit(value, 10, 20, settings(2, 3, 6, Weights.TAYLOR)).residual();
    double fine = fit(value, 10, 20, settings(2, 15, 6, Weights.TAYLOR)).residual();
    assertThat(coarse).isBetween(1e-4, 1e-1);
    assertThat(fine).isLessThan(coarse / 100);
  }

  @Test
  void givesTheSameBitsOnAnyNumberOfThreads() {
    SyntheticValue value = new SyntheticValue(12, 0.1, 0.3);
    FitSettings settings = settings(12, 4, 4, PAPER);
    Fit one = fit(value, 8, 6, settings, new Execution(1, Progress.NONE));
    Fit three = fit(value, 8, 6, settings, new Execution(3, Progress.NONE));
    assertThat(three.piece().coefficients().coefficients())
        .isEqualTo(one.piece().coefficients().coefficients());
  }

  @Test
  void flagsPointsOfItsBoxThatAreFarFromTheSamplesOfTheirTime() {
    SyntheticValue value = new SyntheticValue(3, 0, 0);
    Piece piece = fit(value, 12, 6, settings(3, 3, 3, PAPER)).piece();
    ValuePolynomial polynomial = new ValuePolynomial(List.of(piece));
    double[] early = value.point(0, new double[] {0.9, 0, 0});
    assertThat(polynomial.contains(0, early)).isTrue();
    assertThat(piece.frame().domain(2).contains(early)).isTrue();
    assertThat(polynomial.contains(2, early)).isFalse();
    assertThat(SyntheticValue.distance(polynomial.centre(1.1), value.centre(1.1)))
        .isLessThan(1e-14);
  }

  @Test
  void refusesAFailedSample() {
    List<Sample> failed = List.of(Sample.failed(Status.STALLED, 1.5, 1));
    assertThatThrownBy(() -> new Node(1.5, new double[1], new double[] {1}, failed))
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContainingAll("t = 1.5", Status.STALLED.cause());
  }

  @Test
  void refusesHugeSystemsBeforeSampling() {
    FixedFrameFit.requireFeasible(settings(40, 4, 10, Weights.TAYLOR), 20, 10);
    assertThatThrownBy(() -> FixedFrameFit.requireFeasible(settings(40, 7, 10, PAPER), 20, 10))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("limit", "cross");
  }

  @Test
  void reportsOverflowInWords() {
    FitSettings settings = settings(2, 3, 2, new Weights(1, 1, 1e300));
    assertThatThrownBy(() -> fit(new SyntheticValue(2, 0, 0), 4, 4, settings))
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("weights");
  }
}
