package org.mortensen.internal.record;

/**
 * The slopes of a cubic spline at its knots.
 *
 * <p>With widths h and chord slopes d on either side of a knot, a continuous second derivative
 * requires h[k] m[k-1] + 2 (h[k-1] + h[k]) m[k] + h[k-1] m[k+1] = 3 (h[k] d[k-1] + h[k-1] d[k]).
 * The end slopes are those of the cubic through the last four knots, which keeps fourth order.
 *
 * <p>Noise between two close readings makes a steep slope, and a spline carries that far into a
 * long interval next to them. Each slope is therefore limited, so that the curve leaves the range
 * of the nearby readings by less than that range. Smooth, evenly spaced data stay below the limit.
 */
final class SplineSlopes {
  private static final int END_KNOTS = 4;
  private static final int NEIGHBOURS = 2;
  private static final double LIMIT = 3;

  private SplineSlopes() {}

  static double[] of(double[] t, double[] y) {
    int n = t.length;
    double[] slope = new double[n];
    if (n < 2) {
      return slope;
    }
    slope[0] = limited(endSlope(t, y, 0, 1), t, y, 0);
    slope[n - 1] = limited(endSlope(t, y, n - 1, -1), t, y, n - 1);
    double[] upper = new double[n];
    for (int k = 1; k < n - 1; k++) {
      double before = t[k] - t[k - 1];
      double after = t[k + 1] - t[k];
      double chords = after * ((y[k] - y[k - 1]) / before) + before * ((y[k + 1] - y[k]) / after);
      double pivot = 2 * (before + after) - after * upper[k - 1];
      upper[k] = before / pivot;
      slope[k] = (3 * chords - after * slope[k - 1]) / pivot;
    }
    for (int k = n - 2; k > 0; k--) {
      slope[k] -= upper[k] * slope[k + 1];
    }
    for (int k = 1; k < n - 1; k++) {
      slope[k] = limited(slope[k], t, y, k);
    }
    return slope;
  }

  /** Differentiates Newton's form of the polynomial through the knots nearest to an end. */
  private static double endSlope(double[] t, double[] y, int end, int direction) {
    int count = Math.min(END_KNOTS, t.length);
    double[] difference = new double[count];
    for (int j = 0; j < count; j++) {
      difference[j] = y[end + direction * j];
    }
    double slope = 0;
    double product = 1;
    for (int order = 1; order < count; order++) {
      for (int j = 0; j + order < count; j++) {
        double width = t[end + direction * (j + order)] - t[end + direction * j];
        difference[j] = (difference[j + 1] - difference[j]) / width;
      }
      slope += product * difference[0];
      product *= t[end] - t[end + direction * order];
    }
    return slope;
  }

  private static double limited(double slope, double[] t, double[] y, int k) {
    int last = t.length - 1;
    double low = y[k];
    double high = y[k];
    for (int j = Math.max(0, k - NEIGHBOURS); j <= Math.min(last, k + NEIGHBOURS); j++) {
      low = Math.min(low, y[j]);
      high = Math.max(high, y[j]);
    }
    double width = Math.max(t[k] - t[Math.max(0, k - 1)], t[Math.min(last, k + 1)] - t[k]);
    double bound = LIMIT * (high - low) / width;
    return Double.isFinite(slope) ? Math.max(-bound, Math.min(bound, slope)) : 0;
  }
}
