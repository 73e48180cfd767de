package org.mortensen.internal.solver.bdf4;

/**
 * Integrates dy/dk = slope(k, y) over the nodes of a grid, in either direction, by {@link Bdf4}.
 *
 * <p>The implicit equations are solved by functional iteration from an extrapolated slope. That
 * needs no factorisation, and converges on any grid fine enough to be accurate.
 */
final class Bdf4Sweep {
  private static final int MAX_ITERATIONS = 40;
  private static final int ROUGH_START_ITERATIONS = 3;

  /** A gauge may see only part of a slope, so its changes need not fall at every iteration. */
  private static final double DIVERGED = 1e3;

  /** The right side of the ODE. */
  interface Slope {
    void at(int k, double[] y, double[] slope);
  }

  /** Says how much two slopes at y differ, in units of what may be neglected. */
  interface Gauge {
    double difference(double[] y, double[] slope, double[] other);
  }

  /** The slopes at the last four nodes, oldest first. */
  private final double[][] past;

  private double[] predicted;
  private double[] corrected;
  private long evaluations;

  Bdf4Sweep(int length) {
    past = new double[Bdf4.START][length];
    predicted = new double[length];
    corrected = new double[length];
  }

  /** Returns how many slopes {@link #solve} has evaluated. */
  long evaluations() {
    return evaluations;
  }

  /** Fills y from the given y[from] to y[to]. Returns false if an implicit step diverged. */
  boolean solve(Slope slope, Gauge gauge, double[][] y, int from, int to) {
    int direction = to > from ? 1 : -1;
    if (!startUp(slope, gauge, y, from, direction)) {
      return false;
    }
    for (int k = from + direction * (Bdf4.START + 1); k != to + direction; k += direction) {
      extrapolateCubic(past[3], past[2], past[1], past[0], predicted);
      advance(y, k, direction, predicted);
      double first = 0;
      for (int iteration = 0; ; iteration++) {
        slope.at(k, y[k], corrected);
        evaluations++;
        correct(y[k], direction * Bdf4.BETA, corrected, predicted);
        double change = gauge.difference(y[k], corrected, predicted);
        if (change <= 1) {
          break;
        }
        first = iteration == 0 ? change : first;
        if (iteration == MAX_ITERATIONS || !(change < DIVERGED * first)) {
          return false;
        }

        double[] swap = predicted;
        predicted = corrected;
        corrected = swap;
      }
      remember();
    }
    return true;
  }

  /** As {@link #solve}, with one slope for each step: good enough for a Newton correction. */
  void solveRoughly(Slope slope, double[][] y, int from, int to) {
    int direction = to > from ? 1 : -1;
    for (int iteration = 0; iteration < ROUGH_START_ITERATIONS; iteration++) {
      for (int j = 1; j <= Bdf4.START; j++) {
        int k = from + direction * j;
        slope.at(k, y[iteration == 0 ? from : k], past[j - 1]);
      }
      rise(y, from, direction);
    }
    for (int k = from + direction * (Bdf4.START + 1); k != to + direction; k += direction) {
      extrapolateLinear(past[3], past[2], predicted);
      advance(y, k, direction, predicted);
      slope.at(k, y[k], corrected);
      correct(y[k], direction * Bdf4.BETA, corrected, predicted);
      remember();
    }
  }

  private boolean startUp(Slope slope, Gauge gauge, double[][] y, int from, int direction) {
    for (int iteration = 0; iteration <= MAX_ITERATIONS; iteration++) {
      double change = 0;
      for (int j = 1; j <= Bdf4.START; j++) {
        int k = from + direction * j;
        double[] at = y[iteration == 0 ? from : k];
        slope.at(k, at, corrected);
        evaluations++;
        change =
            Math.max(change, iteration == 0 ? 2 : gauge.difference(at, corrected, past[j - 1]));
        double[] swap = past[j - 1];
        past[j - 1] = corrected;
        corrected = swap;
      }
      rise(y, from, direction);
      if (!(change > 1)) {
        return change <= 1;
      }
    }
    return false;
  }

  private void rise(double[][] y, int from, int direction) {
    for (int j = 1; j <= Bdf4.START; j++) {
      Bdf4.rise(j, direction, y[from], past, y[from + direction * j]);
    }
  }

  private void remember() {
    double[] oldest = past[0];
    past[0] = past[1];
    past[1] = past[2];
    past[2] = past[3];
    past[3] = corrected;
    corrected = oldest;
  }

  // Each loop below is short and has one index, which is what the JIT compiler vectorises.

  private static void extrapolateCubic(
      double[] f1, double[] f2, double[] f3, double[] f4, double[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = 4 * (f1[i] + f3[i]) - 6 * f2[i] - f4[i];
    }
  }

  private static void extrapolateLinear(double[] f1, double[] f2, double[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = 2 * f1[i] - f2[i];
    }
  }

  private static void advance(double[][] y, int k, int direction, double[] slope) {
    double[] y1 = y[k - direction];
    double[] y2 = y[k - 2 * direction];
    double[] y3 = y[k - 3 * direction];
    double[] y4 = y[k - 4 * direction];
    double[] out = y[k];
    double beta = direction * Bdf4.BETA;
    for (int i = 0; i < out.length; i++) {
      out[i] = 1.92 * y1[i] - 1.44 * y2[i] + 0.64 * y3[i] - 0.12 * y4[i] + beta * slope[i];
    }
  }

  private static void correct(double[] y, double beta, double[] slope, double[] used) {
    for (int i = 0; i < y.length; i++) {
      y[i] += beta * (slope[i] - used[i]);
    }
  }
}
