package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.record.Rows;

/**
 * The exact estimates of a short discrete record, by single shooting on the first costate with
 * Hipparchus's integrator. It shares only the model with the solver. F must be constant.
 */
final class ShootingReference implements OrdinaryDifferentialEquation {
  private final Model model;
  private final Rows rows;
  private final int n;
  private final Evaluator evaluator;
  private final SparsityPattern pattern;

  ShootingReference(Model model, Rows rows) {
    this.model = model;
    this.rows = rows;
    n = model.states();
    evaluator = model.evaluator(1);
    pattern = model.jacobianPattern();
  }

  double[][] estimates() {
    double[][] estimates = new double[rows.times().length][];
    double[] first = new double[n];
    for (int last = 0; last < estimates.length; last++) {
      for (int iteration = 0; estimates[last] == null; iteration++) {
        if (iteration == 40) {
          throw new AssertionError("the reference did not converge at row " + last);
        }
        double[] end = shoot(first, last);
        DMatrixRMaj slope = new DMatrixRMaj(2 * n, n);
        for (int j = 0; j < n; j++) {
          double[] moved = first.clone();
          moved[j] += 1e-8;
          double[] other = shoot(moved, last);
          for (int i = 0; i < 2 * n; i++) {
            slope.set(i, j, (other[i] - end[i]) / 1e-8);
          }
        }
        DMatrixRMaj step = new DMatrixRMaj(n, 1);
        DMatrixRMaj costate = new DMatrixRMaj(Arrays.copyOfRange(end, n, 2 * n));
        CommonOps_DDRM.solve(CommonOps_DDRM.extract(slope, n, 2 * n, 0, n), costate, step);
        DMatrixRMaj move =
            CommonOps_DDRM.mult(CommonOps_DDRM.extract(slope, 0, n, 0, n), step, null);
        double share = Math.min(1, 0.2 / NormOps_DDRM.normF(move));
        Arrays.setAll(first, i -> first[i] - share * step.get(i));
        if (NormOps_DDRM.normF(move) < 1e-7) {
          estimates[last] = new double[n];
          Arrays.setAll(estimates[last], i -> end[i] - move.get(i));
        }
      }
    }
    return estimates;
  }

  /** Returns the state and the costate after a row. */
  private double[] shoot(double[] first, int last) {
    double[] z = new double[2 * n];
    for (int i = 0; i < n; i++) {
      z[i] = model.variables().mean()[i] + Math.pow(model.variables().std()[i], 2) * first[i];
      z[n + i] = first[i];
    }
    var integrator = new DormandPrince853Integrator(1e-9, 1, 1e-13, 1e-13);
    for (int k = 0; k <= last; k++) {
      if (k > 0) {
        ODEState from = new ODEState(rows.times()[k - 1], z);
        z = integrator.integrate(this, from, rows.times()[k]).getPrimaryState();
      }
      linearise(rows.times()[k], z);
      for (int e = 0; e < pattern.size(); e++) {
        int j = pattern.rows()[e] - n;
        if (j >= 0) {
          double residual = rows.outputs()[k][j] - evaluator.values()[n + j][0];
          double variance = Math.pow(model.variables().outputStd()[j], 2);
          z[n + pattern.columns()[e]] -= evaluator.jacobian()[e][0] * residual / variance;
        }
      }
    }
    return z;
  }

  private void linearise(double time, double[] z) {
    evaluator.load(0, time, new double[0], z, n);
    evaluator.evaluate(Order.JACOBIAN, 1);
  }

  @Override
  public int getDimension() {
    return 2 * n;
  }

  @Override
  public double[] computeDerivatives(double time, double[] z) {
    linearise(time, z);
    double[] gradient = new double[n + model.disturbances()];
    for (int e = 0; e < pattern.size() && pattern.rows()[e] < n; e++) {
      gradient[pattern.columns()[e]] += evaluator.jacobian()[e][0] * z[n + pattern.rows()[e]];
    }
    double[] rates = new double[2 * n];
    Arrays.setAll(rates, i -> i < n ? evaluator.values()[i][0] : -gradient[i - n]);
    for (int e = 0; e < pattern.size() && pattern.rows()[e] < n; e++) {
      int d = pattern.columns()[e] - n;
      if (d >= 0) {
        double variance = Math.pow(model.variables().disturbanceStd()[d], 2);
        rates[pattern.rows()[e]] += evaluator.jacobian()[e][0] * variance * gradient[n + d];
      }
    }
    return rates;
  }
}
