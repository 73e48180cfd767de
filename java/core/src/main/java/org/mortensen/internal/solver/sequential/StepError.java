package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.LAST;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Estimates the error that a step's size leaves in the state and its covariance, by sweeping the
 * step's two halves from the same arrival cost.
 */
final class StepError {
  /**
   * A relative error of the covariance moves the estimate by that part of a std. So it may be
   * larger than a state's by the ratio of scale to std, within these bounds.
   */
  private static final double LEAST_SLACK = 10;

  private static final double MOST_SLACK = 100;

  /** How often backward Euler is squared to approximate a decay. */
  private static final int SQUARINGS = 6;

  private final Chain chain;
  private final Layout layout;
  private final Scales scales;
  private final StartDefect defect;
  private final double[] scale;
  private final double[] spread;
  private final double[] slack;
  private final double[] stiffness;

  /** Whether P^-1 is wanted too, so that the small pivots of P matter. */
  private final boolean inverse;

  StepError(Chain chain, Scales scales, boolean inverse) {
    this.chain = chain;
    this.scales = scales;
    this.inverse = inverse;
    layout = chain.layout;
    defect = new StartDefect(chain, scales);
    scale = new double[layout.n];
    spread = new double[layout.n];
    slack = new double[layout.n];
    stiffness = new double[layout.n];
  }

  /**
   * Returns the relative error of a swept step.
   *
   * @param costate the costate after the step
   * @param limit an error far below this need not be estimated closely
   */
  double of(Step step, Halves halves, ArrivalCost before, double[] costate, double limit) {
    defect.evaluate(step, true);
    double whole = defect.of(step);
    if (!chain.sweep(halves.first(), before, false)) {
      return Double.POSITIVE_INFINITY;
    }
    double unseen = defect.ofJump(halves.first(), whole);
    if (!chain.sweep(halves.second(), halves.first().after, false)) {
      return Double.POSITIVE_INFINITY;
    }
    ArrivalCost coarse = step.after;
    ArrivalCost fine = halves.second().after;
    int n = layout.n;
    for (int i = 0; i < n; i++) {
      double value = Math.max(Math.abs(step.point[layout.end(i)]), Math.abs(fine.centre[i]));
      scale[i] = scales.scale(i, value, fine.std(i));
      spread[i] = scales.spread(i, value, fine.std(i));
      double ratio = inverse ? 0 : scale[i] / spread[i];
      slack[i] = Math.max(LEAST_SLACK, Math.min(MOST_SLACK, ratio));
    }
    double[] state = stateDifference(coarse, fine, costate);
    double[] covariance = fine.covariance();
    RowOperations.add(covariance, -1, coarse.covariance(), 0, n * n);
    boolean stiff = findStiffness(step);
    double error = measure(state, covariance, step.last);
    if (inverse && step.last) {
      error = Math.max(error, pivotError(coarse, fine));
    }
    if (!step.last && stiff && error > limit / 1e4) {
      error = Math.min(error, surviving(step, state, covariance));
    }
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : Math.max(error, unseen);
  }

  /** Returns the difference of the states centre + P costate of two arrival costs. */
  static double[] stateDifference(ArrivalCost coarse, ArrivalCost fine, double[] costate) {
    double[] difference = costate.clone();
    double[] other = costate.clone();
    fine.multiply(difference);
    coarse.multiply(other);
    for (int i = 0; i < difference.length; i++) {
      difference[i] += fine.centre[i] - coarse.centre[i] - other[i];
    }
    return difference;
  }

  /**
   * Reads h |df_i/dx_i| off the last evaluation, and returns whether any mode decays by the row.
   */
  private boolean findStiffness(Step step) {
    boolean stiff = false;
    for (int e = 0; e < layout.outputEntry[0]; e++) {
      int i = layout.jacobianRow[e];
      if (i == layout.jacobianColumn[e]) {
        stiffness[i] = step.h * Math.abs(chain.model.jacobian[e][LAST]);
        stiff |= stiffness[i] * aftermath(step) > step.h;
      }
    }
    return stiff;
  }

  /**
   * A step z time constants long finds only 18 / z of the variance that a disturbance gives a fast
   * state, and its halves twice that. So at a row their difference is scaled up to the whole.
   */
  private double measure(double[] state, double[] covariance, boolean atRow) {
    int n = layout.n;
    double error = 0;
    for (int i = 0; i < n; i++) {
      error = Math.max(error, Math.abs(state[i]) / scale[i]);
      for (int j = i; j < n; j++) {
        double miss = Math.abs(covariance[i * n + j]) / (spread[i] * spread[j]);
        if (atRow && i == j && miss > 1e-13) {
          miss *= Math.max(1, stiffness[i] / 18);
        }
        error = Math.max(error, miss / Math.min(slack[i], slack[j]));
      }
    }
    return error;
  }

  private double pivotError(ArrivalCost coarse, ArrivalCost fine) {
    double error = 0;
    for (int i = 0; i < layout.n; i++) {
      double size = Math.abs(fine.pivot(i)) + 1e-5 * spread[i] * spread[i];
      error = Math.max(error, Math.abs(fine.pivot(i) - coarse.pivot(i)) / size);
    }
    return error / LEAST_SLACK;
  }

  /** Returns the time after a step, and before its row, for which its Jacobian is taken to hold. */
  private static double aftermath(Step step) {
    return Math.min(step.interval.length() - step.offset - step.h, 8 * step.h);
  }

  /** Returns the part of an error that the fast modes have not forgotten by the next row. */
  private double surviving(Step step, double[] state, double[] covariance) {
    int n = layout.n;
    double tau = aftermath(step) / (1 << SQUARINGS);
    DMatrixRMaj decay = CommonOps_DDRM.identity(n);
    for (int e = 0; e < layout.outputEntry[0]; e++) {
      if (layout.jacobianColumn[e] < n) {
        double slope = chain.model.jacobian[e][LAST];
        decay.add(layout.jacobianRow[e], layout.jacobianColumn[e], -tau * slope);
      }
    }
    if (!CommonOps_DDRM.invert(decay)) {
      return Double.POSITIVE_INFINITY;
    }
    for (int i = 0; i < SQUARINGS; i++) {
      decay = CommonOps_DDRM.mult(decay, decay, null);
    }
    DMatrixRMaj moved = CommonOps_DDRM.mult(decay, DMatrixRMaj.wrap(n, 1, state), null);
    DMatrixRMaj half = CommonOps_DDRM.mult(decay, DMatrixRMaj.wrap(n, n, covariance), null);
    return measure(moved.data, CommonOps_DDRM.multTransB(half, decay, null).data, false);
  }
}
