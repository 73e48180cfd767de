package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.LAST;
import static org.mortensen.internal.solver.sequential.Radau.STAGES;
import static org.mortensen.internal.solver.sequential.StageValues.LANES;
import static org.mortensen.internal.solver.sequential.StageValues.ROW;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Recovers the solution of the linearised problem on one step from the costate at its end, in the
 * notation of {@link ForwardSweep}.
 *
 * <p>The end costate lambda prices the end state, so zeta minimises the step's cost less lambda . E
 * (zeta, 1). The stage costates follow from stationarity in the stages: N' (b Lambda) is lambda at
 * the last stage, less the gradient of the cost at each.
 */
final class BackwardSweep {
  /** The size of a random displacement, in standard deviations of each free variable. */
  private static final double JITTER = 0.2;

  private final Layout layout;
  private final double[] zeta;
  private final double[][] changes;
  private final double[][] forces;
  private final double[] stageCostates;

  BackwardSweep(Layout layout) {
    this.layout = layout;
    zeta = new double[layout.free + 1];
    changes = new double[STAGES][layout.n + layout.m];
    forces = new double[STAGES][layout.n + layout.m];
    stageCostates = new double[STAGES * layout.d];
  }

  /**
   * Writes the step's new point into {@code target} from {@code at} on.
   *
   * @param costate the costate after the step's row, overwritten with that at the step's start
   * @param jitter if present, displaces the solution at random
   */
  void sweep(
      Step step,
      StepFactors factors,
      double[] costate,
      @Nullable SplittableRandom jitter,
      double[] target,
      int at) {
    if (!layout.continuous) {
      passRow(step, factors, costate, target, at + layout.multiplier(0));
    }
    minimise(factors, costate, jitter);
    move(step, factors, target, at);
    gatherForces(step, factors, target, at);
    passStages(step, factors, costate, target, at);
  }

  /** Finds each reading's weighted residual mu, and adds mu dh/dx to the costate. */
  private void passRow(Step step, StepFactors factors, double[] costate, double[] target, int at) {
    for (int j = layout.r - 1; j >= 0; j--) {
      target[at + j] = 0;
      if (step.reads(j)) {
        double mu = factors.surprises[j] - RowOperations.dot(factors.gains[j], costate, layout.n);
        target[at + j] = mu;
        for (int e = layout.outputEntry[j]; e < layout.outputEntry[j + 1]; e++) {
          costate[layout.jacobianColumn[e]] += mu * factors.jacobian[LANES * e + ROW];
        }
      }
    }
  }

  private void minimise(StepFactors factors, double[] costate, @Nullable SplittableRandom jitter) {
    int free = layout.free;
    double[] inverse = factors.inversePivots;
    Arrays.fill(zeta, 0);
    for (int i = 0; i < layout.n; i++) {
      RowOperations.add(zeta, costate[i], factors.change[LAST][i], 0, free);
    }
    zeta[free] = 1;
    for (int k = 0; !factors.plain && k < free; k++) {
      RowOperations.add(zeta, -zeta[k] * inverse[k], factors.reduced[k], k + 1, free);
    }
    for (int k = free - 1; k >= 0; k--) {
      double sum = zeta[k];
      double[] row = factors.reduced[k];
      for (int l = factors.plain ? k : free; l > k; l--) {
        sum -= row[l] * zeta[l];
      }
      zeta[k] = sum * inverse[k];
      if (jitter != null) {
        zeta[k] += JITTER * jitter.nextGaussian() * Math.sqrt(Math.abs(inverse[k]));
      }
    }
  }

  private void move(Step step, StepFactors factors, double[] target, int at) {
    double[] point = step.point;
    int n = layout.n;
    int free = layout.free;
    for (int i = 0; i < n; i++) {
      double change = RowOperations.dot(factors.start[i], zeta, n) + factors.start[i][free];
      target[at + i] = point[i] + change;
      target[at + layout.whitened() + i] = zeta[i];
      for (int stage = 0; stage < STAGES; stage++) {
        changes[stage][i] = change;
      }
    }
    for (int stage = 0; stage < STAGES; stage++) {
      for (int i = 0; i < layout.d; i++) {
        int place = layout.state(stage) + i;
        changes[stage][i] = RowOperations.dot(factors.change[stage][i], zeta, free + 1);
        target[at + place] = point[place] + changes[stage][i];
      }
      for (int j = 0; j < layout.m; j++) {
        int k = n + stage * layout.m + j;
        int place = layout.disturbance(stage) + j;
        target[at + place] = factors.change[stage][n + j][k] * zeta[k];
        changes[stage][n + j] = target[at + place] - point[place];
      }
    }
  }

  /** Sets the forces to minus the gradient of the quadratic cost at each stage. */
  private void gatherForces(Step step, StepFactors factors, double[] target, int at) {
    for (int stage = 0; stage < STAGES; stage++) {
      double[] force = forces[stage];
      double[] change = changes[stage];
      Arrays.fill(force, 0);
      for (int e = 0; !factors.plain && e < layout.hessianRow.length; e++) {
        int i = layout.hessianRow[e];
        int j = layout.hessianColumn[e];
        double value = factors.hessian[STAGES * e + stage];
        force[i] -= value * change[j];
        force[j] -= i == j ? 0 : value * change[i];
      }
      for (int j = 0; layout.continuous && j < layout.r; j++) {
        boolean missing = Double.isNaN(step.measured(layout, stage, j));
        target[at + layout.multiplier(stage) + j] = missing ? 0 : pull(step, factors, stage, j);
      }
    }
  }

  /** Adds the force of a continuous output at a stage, and returns its weighted residual. */
  private double pull(Step step, StepFactors factors, int stage, int output) {
    int from = layout.outputEntry[output];
    int to = layout.outputEntry[output + 1];
    double residual = factors.residuals[stage * layout.r + output];
    for (int e = from; e < to; e++) {
      residual -= factors.jacobian[LANES * e + stage] * changes[stage][layout.jacobianColumn[e]];
    }
    double std = layout.variables.outputStd()[output];
    double mu = residual / (std * std);
    for (int e = from; e < to; e++) {
      forces[stage][layout.jacobianColumn[e]] +=
          step.h * Radau.WEIGHT[stage] * mu * factors.jacobian[LANES * e + stage];
    }
    return mu;
  }

  private void passStages(
      Step step, StepFactors factors, double[] costate, double[] target, int at) {
    int d = layout.d;
    for (int i = 0; i < d; i++) {
      stageCostates[STAGES * i] = forces[0][i];
      stageCostates[STAGES * i + 1] = forces[1][i];
      stageCostates[STAGES * i + LAST] = forces[LAST][i] + costate[i];
    }
    factors.stages.solveTransposed(stageCostates);
    for (int i = 0; i < d; i++) {
      costate[i] = 0;
      for (int stage = 0; stage < STAGES; stage++) {
        double weighted = stageCostates[STAGES * i + stage];
        costate[i] += Radau.SLOPE_SUM[stage] * weighted;
        target[at + layout.costate(stage) + i] = weighted / Radau.WEIGHT[stage];
      }
    }
    for (int i = d; i < layout.n; i++) {
      costate[i] += forces[0][i] + forces[1][i] + forces[LAST][i];
    }
    for (int e = 0; e < layout.outputEntry[0]; e++) {
      int i = layout.jacobianRow[e];
      int j = layout.jacobianColumn[e];
      for (int stage = 0; i < d && j >= d && j < layout.n && stage < STAGES; stage++) {
        costate[j] +=
            step.h * factors.jacobian[LANES * e + stage] * stageCostates[STAGES * i + stage];
      }
    }
    System.arraycopy(costate, 0, target, at + layout.startCostate(), layout.n);
  }
}
