package org.mortensen.internal.observer;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.record.Signals;
import org.mortensen.run.BadInputException;

/**
 * The undisturbed model and its sparse Jacobians A, F and C at one time and state, against the
 * record there. Outputs count in units of their std, and a missing one counts for nothing. A
 * workspace: not thread-safe.
 */
final class Linearisation {
  private final Model model;
  private final Signals signals;
  private final Evaluator evaluator;
  private final int n;
  private final int[] rows;
  private final int[] columns;

  /** For each disturbance, the entries of the Jacobian in its column. */
  private final int[][] disturbanceEntries;

  private final double[] inputs;
  private final double[] measured;

  /** For each output, 1 / std, or 0 where it is missing. */
  private final double[] precision;

  Linearisation(Model model, Signals signals) {
    this.model = model;
    this.signals = signals;
    this.evaluator = model.evaluator(1);
    this.n = model.states();
    this.rows = model.jacobianPattern().rows();
    this.columns = model.jacobianPattern().columns();
    this.disturbanceEntries = new int[model.disturbances()][];
    Arrays.setAll(
        disturbanceEntries,
        d -> IntStream.range(0, columns.length).filter(e -> columns[e] == n + d).toArray());
    this.inputs = new double[model.inputs()];
    this.measured = new double[model.outputs()];
    this.precision = new double[model.outputs()];
  }

  /** Evaluates at the first n entries of {@code state}. */
  void moveTo(double time, double[] state) {
    signals.inputs(time, inputs);
    signals.outputs(time, measured);
    evaluator.time()[0] = time;
    for (int i = 0; i < n; i++) {
      evaluator.point()[i][0] = state[i];
    }
    for (int i = 0; i < inputs.length; i++) {
      evaluator.inputs()[i][0] = inputs[i];
    }
    evaluator.evaluate(Order.JACOBIAN, 1);
    double[] std = model.variables().outputStd();
    for (int j = 0; j < measured.length; j++) {
      precision[j] = Double.isNaN(measured[j]) ? 0 : 1 / std[j];
    }
  }

  /** Refuses a state at which the model or its Jacobian is not finite, naming the expression. */
  void requireFinite(double time, double[] state) {
    signals.inputs(time, inputs);
    double[] point = Arrays.copyOf(state, n + model.disturbances());
    model
        .explainNonFinite(time, point, inputs, Order.JACOBIAN)
        .ifPresent(
            cause -> {
              throw new BadInputException(cause);
            });
  }

  /** Returns a component of f. */
  double drift(int state) {
    return evaluator.values()[state][0];
  }

  /** Returns a component of R^-1/2 (y - h). */
  double misfit(int output) {
    Variables variables = model.variables();
    double predicted = evaluator.values()[n + output][0];
    return precision[output] * variables.residual(output, measured[output], predicted);
  }

  /** Returns C' R^-1 (y - h), which the inverse Hessian turns into the observer's correction. */
  double[] pull() {
    double[] pull = new double[n];
    double[][] jacobian = evaluator.jacobian();
    for (int e = 0; e < rows.length; e++) {
      int output = rows[e] - n;
      if (output >= 0 && columns[e] < n && precision[output] > 0) {
        pull[columns[e]] += jacobian[e][0] * precision[output] * misfit(output);
      }
    }
    return pull;
  }

  /** Writes A M into {@code driven} and R^-1/2 C M into {@code seen}. */
  void multiply(double[][] matrix, double[][] driven, double[][] seen) {
    for (double[] row : driven) {
      Arrays.fill(row, 0);
    }
    for (double[] row : seen) {
      Arrays.fill(row, 0);
    }
    double[][] jacobian = evaluator.jacobian();
    for (int e = 0; e < rows.length; e++) {
      int output = rows[e] - n;
      if (columns[e] < n && output < 0) {
        addMultiple(jacobian[e][0], matrix[columns[e]], driven[rows[e]], 0, n);
      } else if (columns[e] < n && precision[output] > 0) {
        addMultiple(jacobian[e][0] * precision[output], matrix[columns[e]], seen[output], 0, n);
      }
    }
  }

  /** Adds a multiple of F Q F' to a matrix. */
  void addDiffusion(double factor, double[][] matrix) {
    double[][] jacobian = evaluator.jacobian();
    double[] std = model.variables().disturbanceStd();
    for (int d = 0; d < std.length; d++) {
      for (int e : disturbanceEntries[d]) {
        double left = factor * std[d] * std[d] * jacobian[e][0];
        for (int other : disturbanceEntries[d]) {
          matrix[rows[e]][rows[other]] += left * jacobian[other][0];
        }
      }
    }
  }

  /** Adds a multiple of {@code x} to {@code y}, over a range of indices. */
  static void addMultiple(double factor, double[] x, double[] y, int from, int to) {
    for (int i = from; i < to; i++) {
      y[i] += factor * x[i];
    }
  }
}
