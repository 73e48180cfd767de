package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.STAGES;

import org.jspecify.annotations.Nullable;

/**
 * What the forward sweep of a step keeps for the backward one.
 *
 * <p>The free variables zeta of a step are its whitened start and its whitened disturbances. Every
 * change of the step's point is an affine function of them, and is held as a row of coefficients
 * with the constant last.
 */
final class StepFactors {
  final StageMatrix stages;

  /** The change of x0. */
  final double[][] start;

  /** The change of the moving states, in the order of {@link StageMatrix}. */
  final double[][] moving;

  /** The change of z = (x, v) at each stage: [stage][component]. Shares the rows above. */
  final double[][][] change;

  /** The upper triangle of the cost in (zeta, 1) after elimination, if it is not {@link #plain}. */
  final double[][] reduced;

  /** The reciprocals of the pivots of that elimination. */
  final double[] inversePivots;

  /** Whether the cost is just the signed squares of zeta. */
  boolean plain;

  /** The model's Jacobian, as [entry * 4 + lane], and the Lagrangian's as [entry * 3 + stage]. */
  final double[] jacobian;

  final double[] hessian;

  /** The continuous residuals, as [stage * r + output]. */
  final double[] residuals;

  /** For each reading of the row, its Kalman gain and its innovation over that one's variance. */
  final double[][] gains;

  final double[] surprises;

  /** The step that these factors describe. */
  @Nullable Step owner;

  StepFactors(Layout layout) {
    int width = layout.free + 1;
    stages = new StageMatrix(layout);
    start = new double[layout.n][width];
    moving = new double[STAGES * layout.d][width];
    change = new double[STAGES][layout.n + layout.m][];
    for (int stage = 0; stage < STAGES; stage++) {
      for (int i = 0; i < layout.n; i++) {
        change[stage][i] = i < layout.d ? moving[STAGES * i + stage] : start[i];
      }
      for (int j = 0; j < layout.m; j++) {
        change[stage][layout.n + j] = new double[width];
      }
    }
    reduced = new double[width][width];
    inversePivots = new double[layout.free];
    jacobian = new double[StageValues.LANES * layout.jacobianRow.length];
    hessian = new double[STAGES * layout.hessianRow.length];
    residuals = new double[layout.continuous ? STAGES * layout.r : 0];
    gains = new double[layout.continuous ? 0 : layout.r][layout.n];
    surprises = new double[gains.length];
  }

  /** Returns roughly how much memory an instance takes. */
  static long bytes(Layout layout) {
    long stages = (long) STAGES * layout.d;
    long rows = 2L * layout.free + stages + 1;
    long entries = 4L * layout.jacobianRow.length + 3L * layout.hessianRow.length;
    return 8 * (rows * (layout.free + 4) + stages * (stages + 3) + entries + layout.r * rows) + 400;
  }
}
