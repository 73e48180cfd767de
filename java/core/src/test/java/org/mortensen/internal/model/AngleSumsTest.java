package org.mortensen.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.mortensen.testing.Problems;

class AngleSumsTest {
  private static final int N = 12;

  private final Model model =
      Problems.parse(
              """
              states."a[i=1:12]" = { rate = "sum(j=1:12, sin(a[j] - a[i] + i/j) + cos(a[i] + a[j] - 0.3) + sin(2*a[j])) + v" }
              disturbances.v = { std = 1 }
              outputs.y = { value = "a[1]", std = 1 }
              """)
          .model();

  @Test
  void allPairsShareTheirAngles() {
    Program program = model.program(Order.JACOBIAN);
    assertThat(AngleSums.expanded(program).slots()).isGreaterThanOrEqualTo(program.slots() + 2 * N);
  }

  @Test
  void theRatesAndTheirSlopesAreThoseOfTheFormula() {
    Evaluator evaluator = model.evaluator(1);
    double[] a = new double[N];
    for (int i = 0; i < N; i++) {
      a[i] = 30 * Math.sin(7 * i);
      evaluator.point()[i][0] = a[i];
    }
    evaluator.evaluate(Order.JACOBIAN, 1);
    for (int i = 0; i < N; i++) {
      double rate = 0;
      for (int j = 0; j < N; j++) {
        rate +=
            Math.sin(a[j] - a[i] + (i + 1.0) / (j + 1))
                + Math.cos(a[i] + a[j] - 0.3)
                + Math.sin(2 * a[j]);
      }
      assertThat(evaluator.values()[i][0]).isCloseTo(rate, within(1e-12));
    }
    SparsityPattern pattern = model.jacobianPattern();
    for (int e = 0; e < pattern.size(); e++) {
      int i = pattern.rows()[e];
      int j = pattern.columns()[e];
      if (i < N && j < N && i != j) {
        double slope =
            Math.cos(a[j] - a[i] + (i + 1.0) / (j + 1))
                - Math.sin(a[i] + a[j] - 0.3)
                + 2 * Math.cos(2 * a[j]);
        assertThat(evaluator.jacobian()[e][0]).isCloseTo(slope, within(1e-12));
      }
    }
  }
}
