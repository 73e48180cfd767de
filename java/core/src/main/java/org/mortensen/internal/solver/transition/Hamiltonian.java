package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Evaluator.Adjoint;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.model.Spreads;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.solver.cost.Misfit;
import org.mortensen.internal.solver.cost.Outputs;
import org.mortensen.internal.solver.transition.HamiltonianMatrices.Layout;

/**
 * The equations of an optimal path in z = (x, lambda), at a point in each lane. With the best
 * disturbance v = Q F' lambda, and w = (y - h) / variance where sampling is continuous,
 *
 * <pre>  x' = f + F v,      lambda' = -A' lambda - C' w.</pre>
 *
 * Their Jacobian, with S and B the second derivatives of lambda . x' + w . h in (x, x) and (v, x),
 * is
 *
 * <pre>  [ A + F Q B               F Q F'         ]
 *  [ C' R^-1 C - S - B' Q B    -(A + F Q B)'  ]</pre>
 *
 * Gauss-Newton leaves out S and B. Vectors are flat, with the lanes of one component side by side.
 * A workspace: not thread-safe.
 */
final class Hamiltonian {
  /** A sparse matrix with a value in each lane. */
  private record Entries(double[][] values, int[] rows, int[] columns) {}

  private final Dynamics dynamics;
  private final DenseKernels kernels;
  private final Variables variables;
  private final int n;
  private final Evaluator evaluator;
  private final double[][] jacobian;
  private final Entries drift;
  private final Entries forcing;
  private final Entries covariance;
  private final int m;
  private final double[] inputs;
  private final double[] disturbances;
  private final double[] gradients;

  /** One for each lane, if a dead time is estimated. */
  private final DelayedInputs[] delayed;

  private final @Nullable Misfit misfit;

  /** [lane][output]. */
  private final double[][] readings;

  private final double[][] std;
  private final HamiltonianMatrices assembly;
  final Layout whole;
  private @Nullable Adjoint adjoint;
  private boolean adjointSought;
  private Order order = Order.VALUES;
  private int count;

  /** For each lane, the rate at which its cost grows. */
  final double[] costRates;

  Hamiltonian(Dynamics dynamics, int lanes) {
    this.dynamics = dynamics;
    kernels = dynamics.dense.kernels;
    variables = dynamics.model.variables();
    n = dynamics.n;
    evaluator = dynamics.rates.evaluator(lanes);
    jacobian = evaluator.jacobian();
    drift = entries(0, n);
    forcing = entries(n, Integer.MAX_VALUE);
    covariance = covariance(dynamics.covariances, lanes);
    m = dynamics.model.disturbances();
    inputs = new double[evaluator.inputs().length];
    disturbances = new double[lanes * m];
    gradients = new double[lanes * m];
    delayed = new DelayedInputs[inputs.length > dynamics.model.inputs() ? lanes : 0];
    Arrays.setAll(delayed, lane -> new DelayedInputs(dynamics.model));
    misfit = dynamics.continuous ? new Misfit(dynamics.model, lanes) : null;
    std = new double[lanes][];
    Arrays.setAll(std, lane -> variables.outputStd().clone());
    readings = new double[lanes][dynamics.model.outputs()];
    assembly = new HamiltonianMatrices(dynamics, evaluator, misfit, readings, std);
    whole = new Layout(dynamics.targets, dynamics.matrix.entries());
    costRates = new double[lanes];
  }

  private static Entries covariance(Correlations.Pair[] pairs, int lanes) {
    double[][] values = new double[pairs.length][lanes];
    for (int k = 0; k < pairs.length; k++) {
      Arrays.fill(values[k], pairs[k].coefficient());
    }
    return new Entries(
        values,
        Arrays.stream(pairs).mapToInt(Correlations.Pair::first).toArray(),
        Arrays.stream(pairs).mapToInt(Correlations.Pair::second).toArray());
  }

  /** Returns the part of the rates' Jacobian in a range of columns. */
  private Entries entries(int from, int to) {
    SparsityPattern pattern = dynamics.rates.jacobianPattern();
    int[] columns = pattern.columns();
    int[] kept =
        IntStream.range(0, columns.length)
            .filter(e -> columns[e] >= from && columns[e] < to)
            .toArray();
    return new Entries(
        Arrays.stream(kept).mapToObj(e -> jacobian[e]).toArray(double[][]::new),
        Arrays.stream(kept).map(e -> pattern.rows()[e]).toArray(),
        Arrays.stream(kept).map(e -> columns[e] - from).toArray());
  }

  /** Sets a lane's time to a fraction of a step from a state, and the signals there. */
  void locate(int lane, Step step, Scheme scheme, double[] start, double fraction) {
    double time = step.time(fraction);
    if (inputs.length > 0) {
      step.interval().forcing().inputs(time, inputs);
    }
    if (delayed.length > 0) {
      delayed[lane].write(step, scheme, start, fraction, inputs);
    }
    locate(lane, time, step.interval().forcing());
  }

  /** Sets a lane's time, and the signals there, where no dead time is estimated. */
  void locate(int lane, Interval.Forcing signals, double time) {
    if (inputs.length > 0) {
      signals.inputs(time, inputs);
    }
    locate(lane, time, signals);
  }

  private void locate(int lane, double time, Interval.Forcing signals) {
    evaluator.locate(lane, time, inputs);
    if (misfit == null) {
      return;
    }
    misfit.outputs.evaluator.locate(lane, time, inputs);
    signals.outputs(time, readings[lane]);
    Spreads spreads = variables.experiment().spreads();
    if (spreads.vary()) {
      double[] own = std[lane];
      spreads.at(time, inputs, own);
      Arrays.setAll(own, j -> own[j] > 0 ? own[j] * variables.outputStd()[j] : Double.NaN);
    }
  }

  /**
   * Evaluates the first lanes, and writes their z' from an index on.
   *
   * @param order VALUES serves only where the costate is 0 and stays so. JACOBIAN gives the rates
   *     and Gauss-Newton's matrix, and HESSIAN the full one.
   */
  void evaluate(Order order, int count, double[] z, double[] rates, int at) {
    evaluate(order, null, count, z, rates, at);
  }

  /** Does the same where no matrix is wanted. */
  void evaluateRates(int count, double[] z, double[] rates, int at) {
    if (!adjointSought) {
      adjointSought = true;
      adjoint = evaluator.adjoint(n).orElse(null);
    }
    evaluate(Order.JACOBIAN, adjoint, count, z, rates, at);
  }

  private void evaluate(
      Order order, @Nullable Adjoint reverse, int count, double[] z, double[] rates, int at) {
    this.order = order;
    this.count = count;
    scatter(z, 0, evaluator.point(), 0, n);
    if (order == Order.HESSIAN || reverse != null) {
      scatter(z, n, evaluator.weights(), 0, n);
    }
    if (!dynamics.additive) {
      loadDisturbances(z, reverse);
    }
    run(order, reverse);
    gather(evaluator.values(), rates, at);
    int costates = at + n * count;
    if (reverse != null) {
      gather(reverse.gradient(), rates, costates);
      for (int k = costates; k < costates + n * count; k++) {
        rates[k] = -rates[k];
      }
    } else {
      Arrays.fill(rates, costates, costates + n * count, 0);
    }
    Arrays.fill(costRates, 0, count, 0);
    if (order != Order.VALUES) {
      if (reverse == null) {
        kernels.addLaneProducts(
            count, -1, drift.values, drift.rows, z, n * count, drift.columns, rates, costates);
      }
      disturb(z, rates, at);
    }
    if (misfit != null) {
      pullByReadings(misfit, z, rates, costates);
    }
  }

  private void run(Order order, @Nullable Adjoint reverse) {
    if (reverse == null) {
      evaluator.evaluate(order, count);
    } else {
      reverse.evaluation().accept(count);
    }
  }

  private void gather(double[][] from, double[] to, int at) {
    for (int i = 0; i < n; i++) {
      copy(from[i], 0, to, at + i * count);
    }
  }

  private void scatter(double[] from, int first, double[][] to, int firstRow, int rows) {
    for (int i = 0; i < rows; i++) {
      copy(from, (first + i) * count, to[firstRow + i], 0);
    }
  }

  private void copy(double[] from, int fromAt, double[] to, int toAt) {
    if (count == 1) {
      to[toAt] = from[fromAt];
    } else {
      System.arraycopy(from, fromAt, to, toAt, count);
    }
  }

  /** Where F depends on the state, A and S depend on v, so v must be found first. */
  private void loadDisturbances(double[] z, @Nullable Adjoint reverse) {
    Arrays.fill(disturbances, 0);
    scatter(disturbances, 0, evaluator.point(), n, m);
    if (order != Order.VALUES) {
      run(Order.JACOBIAN, reverse);
      chooseDisturbances(z);
      scatter(disturbances, 0, evaluator.point(), n, m);
    }
  }

  /** Also adds their cost. */
  private void chooseDisturbances(double[] z) {
    Arrays.fill(gradients, 0, m * count, 0);
    Arrays.fill(disturbances, 0, m * count, 0);
    kernels.addLaneProducts(
        count, 1, forcing.values, forcing.rows, z, n * count, forcing.columns, gradients, 0);
    kernels.addLaneProducts(
        count,
        1,
        covariance.values,
        covariance.columns,
        gradients,
        0,
        covariance.rows,
        disturbances,
        0);
    for (int lane = 0; lane < count; lane++) {
      double sum = 0;
      for (int k = lane; k < m * count; k += count) {
        sum += disturbances[k] * gradients[k];
      }
      costRates[lane] = sum / 2;
    }
  }

  private void disturb(double[] z, double[] rates, int at) {
    Diffusion constant = dynamics.diffusion;
    if (constant != null) {
      kernels.addLaneForm(
          count,
          constant.values(),
          constant.columns(),
          z,
          n * count,
          constant.rows(),
          rates,
          at,
          costRates);
      for (int lane = 0; lane < count; lane++) {
        costRates[lane] /= 2;
      }
      return;
    }
    chooseDisturbances(z);
    if (dynamics.additive) {
      kernels.addLaneProducts(
          count, 1, forcing.values, forcing.columns, disturbances, 0, forcing.rows, rates, at);
    }
  }

  private void pullByReadings(Misfit misfit, double[] z, double[] rates, int at) {
    Outputs outputs = misfit.outputs;
    scatter(z, 0, outputs.evaluator.point(), 0, n);
    outputs.evaluate(false, count);
    for (int lane = 0; lane < count; lane++) {
      costRates[lane] += misfit.whiten(lane, readings[lane], std[lane], false);
      misfit.weigh(lane, misfit.forces, readings[lane], std[lane]);
      for (int j = 0; j < misfit.terms; j++) {
        for (int e = misfit.starts[j]; e < misfit.starts[j + 1]; e++) {
          rates[at + misfit.columns[e] * count + lane] -= misfit.forces[j] * misfit.slopes[e];
        }
      }
    }
    if (order == Order.HESSIAN && outputs.curvaturePattern.size() > 0) {
      outputs.evaluate(true, count);
    }
  }

  /** Writes the Jacobians of the first lanes, in the pattern of {@link Dynamics#matrix}. */
  void matrices(double[]... into) {
    matrices(whole, into);
  }

  void matrices(Layout layout, double[][] into) {
    assembly.write(order == Order.HESSIAN, layout, into);
  }
}
