package org.mortensen.internal.report.figure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LevelSetsTest {
  private static final Pen PEN = Pen.solid(Ink.BLUE);
  private static final double[] X =
      IntStream.range(-20, 20).mapToDouble(k -> k / 10.0 + 0.05).toArray();
  private static final double[] Y =
      IntStream.range(-30, 30).mapToDouble(k -> k / 10.0 + 0.05).toArray();

  @Test
  void aBowlHasOneClosedCurveAtItsLevel() {
    DoubleBinaryOperator bowl = (x, y) -> x * x + y * y / 4;
    Mark.Line curve = contour(bowl, 1);
    int last = curve.x().length - 1;
    for (int k = 1; k <= last; k++) {
      assertThat(bowl.applyAsDouble(curve.x()[k], curve.y()[k])).isCloseTo(1, within(3e-3));
      assertThat(Math.hypot(curve.x()[k] - curve.x()[k - 1], curve.y()[k] - curve.y()[k - 1]))
          .isLessThan(0.15);
    }
    assertThat(curve.x()).hasSizeGreaterThan(100).endsWith(curve.x()[0]);
    assertThat(curve.y()).endsWith(curve.y()[0]);
  }

  @Test
  void theBranchesAtASaddleStayInTheirQuadrants() {
    for (double level : new double[] {1e-3, -1e-3}) {
      Mark.Line curve = contour((x, y) -> x * y, level);
      assertThat(Arrays.stream(curve.x()).filter(Double::isNaN)).hasSize(1);
      for (int k = 1; k < curve.x().length; k++) {
        assertThat(curve.x()[k] * curve.x()[k - 1] < 0).isFalse();
        assertThat(curve.y()[k] * curve.y()[k - 1] < 0).isFalse();
      }
    }
  }

  @Test
  void failedValuesLeaveTheirCellsEmpty() {
    Mark.Line half = contour((x, y) -> x > 0 ? Double.NaN : x * x + y * y, 1);
    assertThat(Arrays.stream(half.x())).isNotEmpty().allMatch(x -> x < 0);
  }

  @Test
  void anEllipseLiesAtItsMahalanobisDistance() {
    Mark.Line ellipse =
        LevelSets.ellipse("", new double[] {3, -1}, new double[][] {{2, 1}, {1, 1}}, 2, PEN);
    assertThat(ellipse.x()).isNotEmpty();
    for (int k = 0; k < ellipse.x().length; k++) {
      double x = ellipse.x()[k] - 3;
      double y = ellipse.y()[k] + 1;
      assertThat(x * x - 2 * x * y + 2 * y * y).isCloseTo(4, within(1e-12));
    }
  }

  private static Mark.Line contour(DoubleBinaryOperator function, double level) {
    double[][] values = new double[X.length][];
    Arrays.setAll(
        values, i -> Arrays.stream(Y).map(y -> function.applyAsDouble(X[i], y)).toArray());
    return LevelSets.contour("", X, Y, values, level, PEN);
  }
}
