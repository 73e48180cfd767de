package org.mortensen.internal.fit;

import java.util.Arrays;
import org.mortensen.run.NoSolutionException;

/**
 * Minimises x'S x / 2 - q'x + sum of bound_j |x_j| exactly, for a positive definite S.
 *
 * <p>At the minimum, (q - S x)_j equals bound_j sign(x_j) where x_j is not zero, and lies within
 * the bound elsewhere. The unknown that most exceeds its bound joins an active set; with the signs
 * held, the minimum over that set is one linear solve; and an unknown that would change its sign on
 * the way there stops at zero and leaves. The objective falls at each step, so no set recurs.
 */
final class ActiveSetLasso {
  private static final double SLACK = 1e-9;
  private static final int STEPS_PER_UNKNOWN = 50;

  private final Matrix s;
  private final double[] q;
  private final double[] bounds;
  private final double[] x;
  private final double[] sign;

  /** Unknowns whose excess proved to be rounding error. */
  private final boolean[] settled;

  private final int[] active;

  /** The rows of the Cholesky factor of S over the active set. */
  private final double[][] factor;

  private int size;

  private ActiveSetLasso(Matrix s, double[] q, double[] bounds) {
    this.s = s;
    this.q = q;
    this.bounds = bounds;
    x = new double[q.length];
    sign = new double[q.length];
    settled = new boolean[q.length];
    active = new int[q.length];
    factor = new double[q.length][];
  }

  static double[] minimise(Matrix s, double[] q, double[] bounds) {
    ActiveSetLasso lasso = new ActiveSetLasso(s, q, bounds);
    for (int step = 0; step <= STEPS_PER_UNKNOWN * q.length; step++) {
      if (!lasso.admitWorst()) {
        return lasso.x;
      }
      lasso.descend();
    }
    throw new NoSolutionException(
        "the LASSO fit did not settle: raise its strength, or use the ridge penalty");
  }

  private boolean admitWorst() {
    Matrix pull = new Matrix(1, q.length, q.clone());
    for (int i = 0; i < size; i++) {
      pull.addRow(0, -x[active[i]], s, active[i]);
    }
    int worst = -1;
    double excess = 1 + SLACK;
    for (int j = 0; j < q.length; j++) {
      if (sign[j] == 0 && !settled[j] && Math.abs(pull.data[j]) > excess * bounds[j]) {
        excess = Math.abs(pull.data[j]) / bounds[j];
        worst = j;
      }
    }
    if (worst >= 0) {
      sign[worst] = Math.signum(pull.data[worst]);
      append(worst);
    }
    return worst >= 0;
  }

  private void descend() {
    while (true) {
      double[] target = minimumOverActiveSet();
      double step = 1;
      int blocking = -1;
      for (int i = 0; i < size; i++) {
        double now = x[active[i]];
        double reach = now == 0 ? 0 : now / (now - target[i]);
        if (target[i] * sign[active[i]] <= 0 && reach <= step) {
          step = reach;
          blocking = i;
        }
      }
      for (int i = 0; i < size; i++) {
        x[active[i]] += step * (target[i] - x[active[i]]);
      }
      if (blocking < 0) {
        return;
      }
      settled[active[blocking]] = step == 0 && blocking == size - 1;
      remove(blocking);
    }
  }

  private double[] minimumOverActiveSet() {
    double[] y = new double[size];
    Arrays.setAll(y, i -> q[active[i]] - bounds[active[i]] * sign[active[i]]);
    substituteForwards(y);
    for (int i = size - 1; i >= 0; i--) {
      y[i] /= factor[i][i];
      for (int j = 0; j < i; j++) {
        y[j] -= factor[i][j] * y[i];
      }
    }
    return y;
  }

  private void substituteForwards(double[] y) {
    for (int i = 0; i < size; i++) {
      double sum = y[i];
      for (int j = 0; j < i; j++) {
        sum -= factor[i][j] * y[j];
      }
      y[i] = sum / factor[i][i];
    }
  }

  /** A column that depends on the active ones gets a tiny pivot, and so drives one of them out. */
  private void append(int unknown) {
    double[] row = new double[size + 1];
    for (int i = 0; i < size; i++) {
      row[i] = s.get(unknown, active[i]);
    }
    substituteForwards(row);
    double known = Matrix.norm(row, 0, size);
    double diagonal = Math.abs(s.get(unknown, unknown));
    row[size] = Math.sqrt(Math.max(diagonal - known * known, Math.ulp(diagonal)));
    factor[size] = row;
    active[size++] = unknown;
  }

  /** Deleting a row leaves entries above the diagonal, which rotations of the columns clear. */
  private void remove(int place) {
    x[active[place]] = 0;
    sign[active[place]] = 0;
    size--;
    System.arraycopy(active, place + 1, active, place, size - place);
    System.arraycopy(factor, place + 1, factor, place, size - place);
    for (int j = place; j < size; j++) {
      double length = Math.hypot(factor[j][j], factor[j][j + 1]);
      double cosine = factor[j][j] / length;
      double sine = factor[j][j + 1] / length;
      for (int i = j; i < size; i++) {
        double left = factor[i][j];
        factor[i][j] = cosine * left + sine * factor[i][j + 1];
        factor[i][j + 1] = cosine * factor[i][j + 1] - sine * left;
      }
    }
  }
}
