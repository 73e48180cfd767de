package org.mortensen.internal.solver.bdf4;

/**
 * The fourth-order backward differentiation formula in the node number k, with its start-up.
 *
 * <p>A step asks that the quartic through five nodes has the ODE's slope at the newest. The
 * start-up asks that of one quartic at all of nodes 1 to 4 together, which keeps fourth order.
 */
final class Bdf4 {
  /** The nodes that the start-up finds together. */
  static final int START = 4;

  /** The weight of the newest slope in a step. */
  static final double BETA = 12.0 / 25;

  /** Row j - 1: the slope at node j of the quartic through nodes 0 to 4. The last row is BDF4. */
  private static final double[][] SLOPE = {
    {-3 / 12.0, -10 / 12.0, 18 / 12.0, -6 / 12.0, 1 / 12.0},
    {1 / 12.0, -8 / 12.0, 0, 8 / 12.0, -1 / 12.0},
    {-1 / 12.0, 6 / 12.0, -18 / 12.0, 10 / 12.0, 3 / 12.0},
    {3 / 12.0, -16 / 12.0, 36 / 12.0, -48 / 12.0, 25 / 12.0}
  };

  /** The inverse of {@link #SLOPE}: y[j] - y[0] from the slopes at nodes 1 to 4. */
  private static final double[][] RISE = {
    {55 / 24.0, -59 / 24.0, 37 / 24.0, -9 / 24.0},
    {8 / 3.0, -5 / 3.0, 4 / 3.0, -1 / 3.0},
    {21 / 8.0, -9 / 8.0, 15 / 8.0, -3 / 8.0},
    {8 / 3.0, -4 / 3.0, 8 / 3.0, 0}
  };

  /** The end weights of Gregory's rule of order five. */
  private static final double[] GREGORY = {251 / 720.0, 897 / 720.0, 633 / 720.0, 739 / 720.0};

  private Bdf4() {}

  /** Subtracts from {@code out} the slope at node k of a sweep that began at node {@code from}. */
  static void subtractSlope(double[][] y, int from, int k, double[] out) {
    int direction = k > from ? 1 : -1;
    int row = Math.min(START, Math.abs(k - from));
    int first = k - direction * row;
    double[] w = SLOPE[row - 1];
    double w0 = direction * w[0];
    double w1 = direction * w[1];
    double w3 = direction * w[3];
    double w4 = direction * w[4];
    double[] y0 = y[first];
    double[] y1 = y[first + direction];
    double[] y2 = y[first + 2 * direction];
    double[] y3 = y[first + 3 * direction];
    double[] y4 = y[first + 4 * direction];
    for (int i = 0; i < out.length; i++) {
      // The weights add to zero: differences keep a constant exact.
      double middle = y2[i];
      out[i] -=
          w0 * (y0[i] - middle)
              + w1 * (y1[i] - middle)
              + w3 * (y3[i] - middle)
              + w4 * (y4[i] - middle);
    }
  }

  /** Writes start-up node j, from 1 to 4, given the slopes at those nodes. */
  static void rise(int j, int direction, double[] origin, double[][] slopes, double[] out) {
    double[] w = RISE[j - 1];
    double w0 = direction * w[0];
    double w1 = direction * w[1];
    double w2 = direction * w[2];
    double w3 = direction * w[3];
    double[] f0 = slopes[0];
    double[] f1 = slopes[1];
    double[] f2 = slopes[2];
    double[] f3 = slopes[3];
    for (int i = 0; i < out.length; i++) {
      out[i] = origin[i] + w0 * f0[i] + w1 * f1[i] + w2 * f2[i] + w3 * f3[i];
    }
  }

  /** Returns the weight of node k in an integral from {@code first} to at least 7 nodes later. */
  static double quadratureWeight(int first, int k, int last) {
    int fromEnd = Math.min(k - first, last - k);
    return fromEnd < GREGORY.length ? GREGORY[fromEnd] : 1;
  }
}
