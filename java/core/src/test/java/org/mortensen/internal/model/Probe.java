package org.mortensen.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.mortensen.internal.problem.ProblemFile;

/** Evaluates a model at one point, with dense derivatives. */
final class Probe {
  private static final double TIME = 0.7;

  final Model model;
  private final Evaluator evaluator;
  private final int size;

  Probe(String toml, String... overrides) {
    model = ProblemFile.parse(toml, Path.of(""), "test.toml", List.of(overrides)).model();
    evaluator = model.evaluator(1);
    size = model.states() + model.disturbances();
    for (int k = 0; k < evaluator.weights().length; k++) {
      evaluator.weights()[k][0] = weight(k);
    }
  }

  /** Returns the model with the states x and y whose only nonzero result is x's rate. */
  static Probe of(String expression) {
    return new Probe(
        "states.x.rate = '%s'\nstates.y.rate = 0\noutputs.out.value = 0".formatted(expression));
  }

  double[] values(double... z) {
    evaluate(Order.VALUES, z);
    return Arrays.stream(evaluator.values()).mapToDouble(row -> row[0]).toArray();
  }

  double[][] jacobian(double... z) {
    evaluate(Order.JACOBIAN, z);
    double[][] dense = new double[evaluator.values().length][size];
    SparsityPattern pattern = model.jacobianPattern();
    for (int k = 0; k < pattern.size(); k++) {
      dense[pattern.rows()[k]][pattern.columns()[k]] = evaluator.jacobian()[k][0];
    }
    return dense;
  }

  double[][] hessian(double... z) {
    evaluate(Order.HESSIAN, z);
    double[][] dense = new double[size][size];
    SparsityPattern pattern = model.hessianPattern();
    for (int k = 0; k < pattern.size(); k++) {
      assertThat(pattern.rows()[k]).isLessThanOrEqualTo(pattern.columns()[k]);
      dense[pattern.rows()[k]][pattern.columns()[k]] = evaluator.hessian()[k][0];
      dense[pattern.columns()[k]][pattern.rows()[k]] = evaluator.hessian()[k][0];
    }
    return dense;
  }

  Optional<String> explain(Order order, double... z) {
    return model.explainNonFinite(TIME, z, new double[0], order);
  }

  double[] randomPoint(Random random) {
    return random.doubles(size, -1, 1).toArray();
  }

  /** Compares both derivatives with central differences of fourth order. */
  void assertMatchesDifferences(double... z) {
    double[][] jacobian = jacobian(z);
    double[][] hessian = hessian(z);
    for (int c = 0; c < size; c++) {
      double[] first = difference(this::values, z, c);
      for (int r = 0; r < first.length; r++) {
        assertThat(jacobian[r][c]).isCloseTo(first[r], within(1e-7 * (1 + Math.abs(first[r]))));
      }
      double[] second = difference(this::weightedGradient, z, c);
      for (int r = 0; r < size; r++) {
        assertThat(hessian[r][c]).isCloseTo(second[r], within(1e-7 * (1 + Math.abs(second[r]))));
      }
    }
  }

  private double[] weightedGradient(double[] z) {
    double[][] jacobian = jacobian(z);
    double[] gradient = new double[size];
    for (int r = 0; r < jacobian.length; r++) {
      for (int c = 0; c < size; c++) {
        gradient[c] += weight(r) * jacobian[r][c];
      }
    }
    return gradient;
  }

  private static double[] difference(UnaryOperator<double[]> f, double[] z, int c) {
    double step = 2e-5;
    double[] result = new double[f.apply(z).length];
    for (int k : new int[] {-2, -1, 1, 2}) {
      double[] moved = z.clone();
      moved[c] += k * step;
      double[] values = f.apply(moved);
      double weight = (Math.abs(k) == 1 ? 8.0 * k : -k / 2.0) / (12 * step);
      Arrays.setAll(result, r -> result[r] + weight * values[r]);
    }
    return result;
  }

  private static double weight(int row) {
    return Math.cos(row);
  }

  private void evaluate(Order order, double[] z) {
    evaluator.time()[0] = TIME;
    for (int i = 0; i < size; i++) {
      evaluator.point()[i][0] = z[i];
    }
    evaluator.evaluate(order, 1);
  }
}
