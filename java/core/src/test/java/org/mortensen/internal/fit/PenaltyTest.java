package org.mortensen.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;

/** The optimality conditions, with the misfit's gradient taken from evaluations of the result. */
class PenaltyTest {
  private static final double[] TIMES = ChebyshevNodes.roots(0, 2, 5);
  private static final Weights WEIGHTS = Weights.TAYLOR;

  private static Fit fit(boolean moving, List<Node> nodes, double[][] units, FitSettings settings) {
    Execution execution = Execution.silent();
    LeastSquares leastSquares = new LapackLeastSquares(execution);
    return moving
        ? MovingFrameFit.fit(0, 2, nodes, units, settings, leastSquares, execution)
        : FixedFrameFit.fit(0, 2, nodes, settings, leastSquares, execution);
  }

  @ParameterizedTest
  @CsvSource({
    "false, 2, 9, 8, RIDGE, 1e-2",
    "false, 2, 9, 8, LASSO, 1e-3",
    "false, 2, 14, 2, LASSO, 1e-4",
    "false, 12, 4, 3, RIDGE, 1",
    "false, 12, 4, 3, LASSO, 1e-2",
    "true, 2, 9, 6, RIDGE, 1e-2",
    "true, 2, 14, 3, LASSO, 1e-4",
    "true, 25, 4, 3, RIDGE, 1e-1",
    "true, 25, 4, 3, LASSO, 1e-3"
  })
  void theResultMeetsTheOptimalityConditions(
      boolean moving, int states, int index, int samples, Penalty.Kind kind, double strength) {
    HyperbolicCross cross = new HyperbolicCross(states, index);
    double[][] units = ScrambledHalton.points(states, samples);
    List<Node> nodes = new SyntheticValue(states, 0.2, 1).nodes(TIMES, units);
    FitSettings settings =
        new FitSettings(cross, moving ? 4 : 3, WEIGHTS, new Penalty(kind, strength));
    Piece piece = fit(moving, nodes, units, settings).piece();
    double[][] x;
    double[][] slopes;
    if (moving) {
      x = new double[][] {piece.coefficients().at(TIMES[2])};
      slopes = new double[][] {misfitSlope(piece, nodes.get(2), nodes.get(2).halfWidth())};
    } else {
      x = piece.coefficients().coefficients();
      slopes = fixedFrameSlopes(piece, nodes);
    }
    int zeros = 0;
    int others = 0;
    for (int k = 0; k < x.length; k++) {
      for (int term = 0; term < cross.size(); term++) {
        double bound = strength * cross.level(term);
        if (cross.totalDegree(term) <= 2) {
          assertThat(slopes[k][term]).isCloseTo(0, within(1e-9));
        } else if (kind == Penalty.Kind.RIDGE) {
          assertThat(slopes[k][term]).isCloseTo(-2 * strength * x[k][term], within(1e-9));
        } else if (Math.abs(x[k][term]) < 1e-14) {
          assertThat(Math.abs(slopes[k][term])).isLessThanOrEqualTo(bound + 1e-9);
          zeros++;
        } else {
          assertThat(slopes[k][term]).isCloseTo(-bound * Math.signum(x[k][term]), within(1e-9));
          others++;
        }
      }
    }
    assertThat(zeros > 0 && others > 0).isEqualTo(kind == Penalty.Kind.LASSO);
  }

  private static double[][] fixedFrameSlopes(Piece piece, List<Node> nodes) {
    int polynomials = piece.coefficients().coefficients().length;
    Matrix time = ChebyshevSeries.basis(0, 2, TIMES, polynomials);
    double[][] slopes = new double[polynomials][piece.terms().size()];
    for (int node = 0; node < TIMES.length; node++) {
      double[] physical = Box.cube(piece.terms().dimension()).halfWidth();
      double[] slope = misfitSlope(piece, nodes.get(node), physical);
      for (int k = 0; k < polynomials; k++) {
        for (int term = 0; term < slope.length; term++) {
          slopes[k][term] += slope[term] * time.get(node, k) / TIMES.length;
        }
      }
    }
    return slopes;
  }

  /** Returns the derivative of a node's mean squared misfit in the coefficient of each term. */
  private static double[] misfitSlope(Piece piece, Node node, double[] unit) {
    double[] slope = new double[piece.terms().size()];
    for (Sample sample : node.samples()) {
      double[] misfit = rows(piece.at(node.time()), sample.point(), unit);
      double[] data = rows(sample.value(), sample.gradient(), sample.hessian(), unit);
      for (int term = 0; term < slope.length; term++) {
        double[] alone = new double[slope.length];
        alone[term] = 1;
        Slice basis = new Slice(piece.terms(), alone, piece.frame().domain(node.time()));
        double[] column = rows(basis, sample.point(), unit);
        for (int i = 0; i < column.length; i++) {
          slope[term] += 2 * column[i] * (misfit[i] - data[i]) / node.samples().size();
        }
      }
    }
    return slope;
  }

  private static double[] rows(Slice slice, double[] point, double[] unit) {
    return rows(slice.value(point), slice.gradient(point), slice.hessian(point), unit);
  }

  private static double[] rows(double value, double[] gradient, double[] hessian, double[] unit) {
    int n = unit.length;
    double[] rows = new double[1 + n + n * n];
    rows[0] = WEIGHTS.value() * value;
    for (int i = 0; i < n; i++) {
      rows[1 + i] = WEIGHTS.gradient() * gradient[i] * unit[i];
      for (int j = i; j < n; j++) {
        rows[1 + n + i * n + j] = WEIGHTS.hessian() * hessian[i * n + j] * unit[i] * unit[j];
      }
    }
    return rows;
  }

  @Test
  void aQuadraticIsReproducedUnderAnyPenalty() {
    SyntheticValue value = new SyntheticValue(2, 0, 0);
    double[][] units = ScrambledHalton.points(2, 5);
    for (Penalty penalty : List.of(Penalty.ridge(100), Penalty.lasso(100))) {
      FitSettings settings = new FitSettings(new HyperbolicCross(2, 8), 3, WEIGHTS, penalty);
      Fit fit = fit(false, value.nodes(TIMES, units), units, settings);
      assertThat(value.error(fit.piece(), 0.9)).isLessThan(1e-11);
    }
  }

  @Test
  void refusesNonsense() {
    assertThatThrownBy(() -> Penalty.ridge(-1)).isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> Penalty.lasso(Double.NaN)).isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> new Weights(0, 0, 0)).isInstanceOf(BadInputException.class);
  }
}
