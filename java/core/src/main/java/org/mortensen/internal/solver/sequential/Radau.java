package org.mortensen.internal.solver.sequential;

/**
 * The three-stage Radau IIA method: collocation by a cubic, of order 5. It damps fast modes at any
 * step size, and its last stage is the end of the step.
 */
final class Radau {
  static final int STAGES = 3;
  static final int LAST = STAGES - 1;

  private static final double ROOT = Math.sqrt(6);

  /** Where the stages lie, as fractions of the step. */
  static final double[] NODE = {(4 - ROOT) / 10, (4 + ROOT) / 10, 1};

  /** The quadrature weights. */
  static final double[] WEIGHT = {(16 - ROOT) / 36, (16 + ROOT) / 36, 1.0 / 9};

  /** h times the cubic's slope at stage i is the sum over j of SLOPE[i][j] (X_j - x0). */
  static final double[][] SLOPE = {
    {2 + ROOT / 2, -1.2 + 29 * ROOT / 30, 0.4 - 4 * ROOT / 15},
    {-1.2 - 29 * ROOT / 30, 2 - ROOT / 2, 0.4 + 4 * ROOT / 15},
    {-1 + 8 * ROOT / 3, -1 - 8 * ROOT / 3, 5}
  };

  /** The sums of the rows of {@link #SLOPE}. */
  static final double[] SLOPE_SUM = {
    SLOPE[0][0] + SLOPE[0][1] + SLOPE[0][2],
    SLOPE[1][0] + SLOPE[1][1] + SLOPE[1][2],
    SLOPE[2][0] + SLOPE[2][1] + SLOPE[2][2]
  };

  private Radau() {}

  /** Returns the quadratic that is 1 at a stage and 0 at the others. */
  static double quadratic(int stage, double at) {
    double value = 1;
    for (int j = 0; j < STAGES; j++) {
      if (j != stage) {
        value *= (at - NODE[j]) / (NODE[stage] - NODE[j]);
      }
    }
    return value;
  }

  /** Returns the cubic that is 1 at a stage, and 0 at the others and at the step's start. */
  static double cubic(int stage, double at) {
    return quadratic(stage, at) * at / NODE[stage];
  }
}
