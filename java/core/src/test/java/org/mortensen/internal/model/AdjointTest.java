package org.mortensen.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.mortensen.testing.Problems;

class AdjointTest {
  private static final int LANES = 3;

  @Test
  void theReverseModeGivesTheWeightedJacobianAndTheDisturbancesColumns() {
    Model model =
        Problems.parse(
                """
                parameters.k = { mean = 1, std = 1 }
                states."x[i=1:4]" = { rate = "x[i]*sum(j=1:4, sin(x[j] - k*x[i]) + x[j]*v[j]) + 2*v[i]" }
                states.z = { rate = "max(z, x[1])*t + v[2]" }
                disturbances."v[i=1:4]" = { std = 1 }
                outputs.y = { value = "sum(j=1:4, x[j]^2)^2" }
                """)
            .model();
    int n = model.states();
    Evaluator forward = loaded(model);
    forward.evaluate(Order.JACOBIAN, LANES);
    Evaluator reverse = loaded(model);
    Evaluator.Adjoint adjoint = reverse.adjoint(n).orElseThrow();
    adjoint.evaluation().accept(LANES);

    SparsityPattern pattern = model.jacobianPattern();
    double[][] gradient = new double[n][LANES];
    for (int e = 0; e < pattern.size(); e++) {
      double[] entry = forward.jacobian()[e];
      if (pattern.columns()[e] >= n) {
        assertThat(reverse.jacobian()[e]).containsExactly(entry, within(1e-13));
      } else {
        double[] sum = gradient[pattern.columns()[e]];
        double[] weights = forward.weights()[pattern.rows()[e]];
        Arrays.setAll(sum, lane -> sum[lane] + weights[lane] * entry[lane]);
      }
    }
    for (int i = 0; i < n; i++) {
      assertThat(adjoint.gradient()[i]).containsExactly(gradient[i], within(1e-12));
      assertThat(reverse.values()[i]).containsExactly(forward.values()[i], within(1e-13));
    }
  }

  @Test
  void aRootOfASumIsLeftToTheForwardMode() {
    Model model =
        Problems.parse(
                """
                states."x[i=1:40]" = { rate = "-sqrt(sum(j=1:40, x[j]^2))*x[i]" }
                outputs.y = { value = "x[1]" }
                """)
            .model();
    assertThat(model.evaluator(1).adjoint(40)).isEmpty();
  }

  private static Evaluator loaded(Model model) {
    Evaluator evaluator = model.evaluator(LANES);
    Random random = new Random(1);
    for (double[][] rows :
        new double[][][] {{evaluator.time()}, evaluator.point(), evaluator.weights()}) {
      for (double[] row : rows) {
        Arrays.setAll(row, lane -> random.nextGaussian());
      }
    }
    return evaluator;
  }
}
