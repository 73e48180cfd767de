package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.LAST;
import static org.mortensen.internal.solver.sequential.Radau.STAGES;
import static org.mortensen.internal.solver.sequential.StageValues.LANES;
import static org.mortensen.internal.solver.sequential.StageValues.ROW;

import java.util.Arrays;

/**
 * Carries the arrival cost over one step of the linearised problem: a Riccati step in factored
 * covariance form, with the second derivatives of the Lagrangian.
 *
 * <p>Write x0 = centre + U |D|^(1/2) eta and, at stage s, v = std omega / sqrt(h b_s). The past and
 * the disturbances then cost the signed squares of zeta = (eta, omega). The collocation equations
 * make each stage affine in zeta: dz_s = Z_s (zeta, 1). The second derivatives H_s add the sum of
 * Z_s' H_s Z_s to the cost's matrix R, and the end of the step, E (zeta, 1), has P = E R^-1 E'. The
 * row's readings follow one at a time.
 */
final class ForwardSweep {
  private final Layout layout;
  private final int width;
  private final double[][] products;
  private final double[][] ends;
  private final double[] signs;
  private final double[] weighted;
  private final double[] gradient;

  /** Each output's innovation over its std in the last row swept with {@code record}. */
  final double[] innovations;

  ForwardSweep(Layout layout) {
    this.layout = layout;
    width = layout.free + 1;
    products = new double[STAGES][width];
    ends = new double[layout.n][width];
    signs = new double[layout.free];
    weighted = new double[layout.free];
    gradient = new double[layout.n];
    innovations = new double[layout.r];
  }

  /**
   * Sweeps a step that was evaluated from {@code lane} on, to the Hessian if it has curvature.
   *
   * @param record whether to set {@link #innovations}
   * @return whether the result is finite
   */
  boolean sweep(
      Step step,
      ArrivalCost before,
      StageValues model,
      int lane,
      StepFactors factors,
      boolean record) {
    for (int e = 0; e < layout.jacobianRow.length; e++) {
      System.arraycopy(model.jacobian[e], lane, factors.jacobian, LANES * e, LANES);
    }
    whiten(step, before, factors);
    linearise(step, model, lane, factors);
    ArrivalCost after = step.after;
    after.value = before.value;
    after.negatives = before.negatives;
    for (int i = 0; i < layout.n; i++) {
      System.arraycopy(factors.change[LAST][i], 0, ends[i], 0, width);
    }
    boolean curved = step.curvature != 0 && layout.hessianRow.length > 0;
    factors.plain = !curved && !layout.continuous;
    if (factors.plain) {
      System.arraycopy(signs, 0, factors.inversePivots, 0, layout.free);
    } else {
      condense(step, model, lane, factors, curved);
      eliminate(factors, after);
    }
    for (int i = 0; i < layout.n; i++) {
      after.centre[i] = step.point[layout.end(i)] + ends[i][layout.free];
    }
    after.assemble(ends, factors.inversePivots, weighted);
    if (step.last && !layout.continuous) {
      if (record) {
        recordInnovations(step, model, lane + ROW);
      }
      observe(step, model, lane + ROW, factors);
    }
    return after.isFinite();
  }

  /** Expresses x0 and the disturbances in zeta. */
  private void whiten(Step step, ArrivalCost before, StepFactors factors) {
    int n = layout.n;
    for (int j = 0; j < n; j++) {
      double pivot = before.pivot(j);
      double root = Math.sqrt(Math.abs(pivot));
      signs[j] = pivot < 0 ? -1 : 1;
      for (int i = 0; i < j; i++) {
        factors.start[i][j] = before.factor[j * n + i] * root;
      }
      factors.start[j][j] = root;
      factors.start[j][layout.free] = before.centre[j] - step.point[j];
    }
    double[] std = layout.variables.disturbanceStd();
    for (int stage = 0; stage < STAGES; stage++) {
      double scale = step.h == 0 ? 0 : 1 / Math.sqrt(step.h * Radau.WEIGHT[stage]);
      for (int j = 0; j < layout.m; j++) {
        double[] row = factors.change[stage][n + j];
        signs[n + stage * layout.m + j] = 1;
        row[n + stage * layout.m + j] = scale * std[j];
        row[layout.free] = -step.point[layout.disturbance(stage) + j];
      }
    }
  }

  /** Solves the linearised collocation equations for the stages. */
  private void linearise(Step step, StageValues model, int lane, StepFactors factors) {
    int free = layout.free;
    for (int i = 0; i < layout.d; i++) {
      double[] start = factors.start[i];
      double[] first = factors.moving[STAGES * i];
      double[] second = factors.moving[STAGES * i + 1];
      double[] third = factors.moving[STAGES * i + 2];
      for (int k = 0; k < width; k++) {
        first[k] = Radau.SLOPE_SUM[0] * start[k];
        second[k] = Radau.SLOPE_SUM[1] * start[k];
        third[k] = Radau.SLOPE_SUM[2] * start[k];
      }
      first[free] -= model.defect(step, lane, 0, i);
      second[free] -= model.defect(step, lane, 1, i);
      third[free] -= model.defect(step, lane, 2, i);
    }
    for (int e = 0; e < layout.outputEntry[0]; e++) {
      int i = layout.jacobianRow[e];
      int j = layout.jacobianColumn[e];
      for (int stage = 0; i < layout.d && j >= layout.d && stage < STAGES; stage++) {
        double slope = step.h * factors.jacobian[LANES * e + stage];
        double[] row = factors.moving[STAGES * i + stage];
        double[] cause = factors.change[stage][j];
        int from = j < layout.n ? j : j + stage * layout.m;
        RowOperations.add(row, slope, cause, from, j < layout.n ? layout.n : from + 1);
        row[free] += slope * cause[free];
      }
    }
    factors.stages.factorise(step.h, model, lane);
    factors.stages.solve(factors.moving);
  }

  /** Forms R. Each term goes into a matrix M once, and R is M + M'. */
  private void condense(
      Step step, StageValues model, int lane, StepFactors factors, boolean curved) {
    double[][] reduced = factors.reduced;
    for (double[] row : reduced) {
      Arrays.fill(row, 0);
    }
    if (curved) {
      addCurvature(step, model, lane, factors);
    } else {
      Arrays.fill(factors.hessian, 0);
    }
    for (int j = 0; layout.continuous && j < layout.r; j++) {
      addMisfit(step, model, lane, factors, j);
    }
    for (int k = 0; k < width; k++) {
      double[] row = reduced[k];
      row[k] = 2 * row[k] + (k < layout.free ? signs[k] : 0);
      for (int l = k + 1; l < width; l++) {
        row[l] += reduced[l][k];
      }
    }
  }

  private void addCurvature(Step step, StageValues model, int lane, StepFactors factors) {
    boolean row = step.last && !layout.continuous;
    double[][][] change = factors.change;
    int entries = layout.hessianRow.length;
    for (int e = 0; e < entries; ) {
      int i = layout.hessianRow[e];
      clearProducts();
      for (; e < entries && layout.hessianRow[e] == i; e++) {
        int j = layout.hessianColumn[e];
        double[] entry = model.hessian[e];
        for (int stage = 0; stage < STAGES; stage++) {
          double value = entry[lane + stage] + (row && stage == LAST ? entry[lane + ROW] : 0);
          factors.hessian[STAGES * e + stage] = value;
          RowOperations.add(
              products[stage], i == j ? value / 2 : value, change[stage][j], 0, width);
        }
      }
      double[] a = change[0][i];
      double[] b = change[1][i];
      double[] c = change[2][i];
      for (int k = 0; k < width; k++) {
        if (a[k] != 0 || b[k] != 0 || c[k] != 0) {
          RowOperations.add(
              factors.reduced[k], a[k], products[0], b[k], products[1], c[k], products[2]);
        }
      }
    }
  }

  /** Adds the quadrature of one output's squared, linearised residual. */
  private void addMisfit(Step step, StageValues model, int lane, StepFactors factors, int output) {
    clearProducts();
    for (int stage = 0; stage < STAGES; stage++) {
      double measured = step.measured(layout, stage, output);
      if (Double.isNaN(measured)) {
        continue;
      }
      double residual = model.residual(output, measured, lane + stage);
      double weight =
          Math.sqrt(step.h * Radau.WEIGHT[stage] / 2) / layout.variables.outputStd()[output];
      factors.residuals[stage * layout.r + output] = residual;
      products[stage][layout.free] = -weight * residual;
      for (int e = layout.outputEntry[output]; e < layout.outputEntry[output + 1]; e++) {
        double[] cause = factors.change[stage][layout.jacobianColumn[e]];
        double slope = weight * factors.jacobian[LANES * e + stage];
        RowOperations.add(products[stage], slope, cause, 0, width);
      }
    }
    double[] a = products[0];
    double[] b = products[1];
    double[] c = products[2];
    for (int k = 0; k < width; k++) {
      RowOperations.add(factors.reduced[k], a[k], a, b[k], b, c[k], c);
    }
  }

  private void clearProducts() {
    for (double[] row : products) {
      Arrays.fill(row, 0);
    }
  }

  /**
   * Factorises R = L D L', and turns E into E L'^-1. By Sylvester's law the negative pivots count
   * the directions of negative curvature, among them those that the signs brought from the past.
   */
  private void eliminate(StepFactors factors, ArrivalCost after) {
    double[][] reduced = factors.reduced;
    for (int k = 0; k < layout.free; k++) {
      double[] row = reduced[k];
      double inverse = 1 / row[k];
      factors.inversePivots[k] = inverse;
      after.negatives += (inverse < 0 ? 1 : 0) - (signs[k] < 0 ? 1 : 0);
      for (int l = k + 1; l < width; l++) {
        RowOperations.add(reduced[l], -row[l] * inverse, row, l, width);
      }
      for (double[] end : ends) {
        if (end[k] != 0) {
          RowOperations.add(end, -end[k] * inverse, row, k + 1, width);
        }
      }
    }
    after.value += reduced[layout.free][layout.free] / 2;
  }

  private void recordInnovations(Step step, StageValues model, int lane) {
    for (int j = 0; j < layout.r; j++) {
      innovations[j] = Double.NaN;
      if (step.reads(j)) {
        double innovation = innovation(step, model, lane, j);
        double variance = step.interval.variance()[j] + Math.abs(step.after.spread(gradient));
        innovations[j] = innovation / Math.sqrt(variance);
      }
    }
  }

  private void observe(Step step, StageValues model, int lane, StepFactors factors) {
    for (int j = 0; j < layout.r; j++) {
      if (step.reads(j)) {
        double innovation = innovation(step, model, lane, j);
        factors.surprises[j] =
            step.after.observe(gradient, innovation, step.interval.variance()[j], factors.gains[j]);
      }
    }
  }

  /** Returns a reading less its linearised prediction, and leaves the output's gradient. */
  private double innovation(Step step, StageValues model, int lane, int output) {
    double innovation = model.residual(output, step.interval.row()[output], lane);
    Arrays.fill(gradient, 0);
    for (int e = layout.outputEntry[output]; e < layout.outputEntry[output + 1]; e++) {
      int i = layout.jacobianColumn[e];
      gradient[i] = model.jacobian[e][lane];
      innovation -= gradient[i] * (step.after.centre[i] - step.point[layout.end(i)]);
    }
    return innovation;
  }
}
