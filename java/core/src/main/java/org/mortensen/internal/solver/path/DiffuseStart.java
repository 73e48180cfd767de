package org.mortensen.internal.solver.path;

import java.util.Arrays;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.linear.Ldl;

/**
 * The part of a {@link Sweep} for nodes whose variance later readings shrink by many digits, as
 * they do a very wide prior's. There dx = m + P dlambda would cancel, in two ways.
 *
 * <p>A tilt would move m by far more than the final dx. So it is kept apart, as the information
 * iota in R dlambda = D^-1 xi - iota, where dx = m + R' xi. And dlambda is tiny in the wide
 * directions. So it is carried back as R dlambda, through the orthogonal basis of each step, and dx
 * is refined once against the step's own equation.
 */
final class DiffuseStart {
  /** A variance is wide if it is this many times what it collapses to. */
  private static final double WIDE = 1e6;

  /** What the backward pass needs at a diffuse node. */
  private record Memo(double[] narrow, double[] iota, double[] theta, double[] phi) {}

  private final int n;
  private final Dense dense;
  private final Ldl ldl;
  private Memo[] memos = new Memo[0];
  private int count;

  /** xi and R dlambda at the diffuse node that the backward pass left last. */
  private double[] xi = new double[0];

  private double[] projected = new double[0];

  DiffuseStart(Dense dense) {
    this.dense = dense;
    n = dense.n;
    ldl = new Ldl(dense);
  }

  /** Finds a window's diffuse nodes. */
  void mark(Stage[] window) {
    count = window.length;
    while (count > 0 && !window[count - 1].gain().collapses()) {
      count--;
    }
    if (count == 0) {
      return;
    }
    memos = new Memo[count];
    double[] narrow = window[count - 1].gain().posterior().variances();
    for (int k = count - 1; k >= 0; k--) {
      Gain gain = window[k].gain();
      boolean wide = gain.collapses();
      if (wide) {
        double[] later = narrow;
        narrow = new double[n];
        Arrays.setAll(narrow, i -> Math.min(later[i], gain.posterior().variances()[i]));
      }
      for (int i = 0; i < n; i++) {
        wide |= gain.prior().variances()[i] > WIDE * narrow[i];
      }
      if (wide) {
        memos[k] = new Memo(narrow, new double[n], new double[n], new double[n]);
      }
    }
  }

  boolean at(int k) {
    return k < count && memos[k] != null;
  }

  /** Passes a node's tilt on to the next, or at the last diffuse node adds its move to theta. */
  void forward(Stage[] window, int k, double[] tilt, double[] theta, double[] information) {
    Memo memo = memos[k];
    Gain gain = window[k].gain();
    double[] own = memo.iota.clone();
    double[] triangle = gain.triangle();
    if (triangle != null) {
      ldl.solveLowerTransposed(triangle, own);
    }
    dense.addProduct(1, gain.posterior().rows, tilt, own);
    Arrays.fill(memo.phi, 0);
    double[] move = at(k + 1) ? memo.phi : theta;
    for (int i = 0; i < n; i++) {
      information[i] += own[i];
      move[i] += gain.posterior().pivots[i] * own[i];
    }
    System.arraycopy(theta, 0, memo.theta, 0, n);
    if (at(k + 1)) {
      double[] carried = across(window, k, memo.phi);
      double[] pivots = window[k + 1].gain().prior().pivots;
      Arrays.setAll(memos[k + 1].iota, i -> carried[i] / pivots[i]);
    }
  }

  /** Finds mu = R Phi' dlambda and zeta in dx = m + R' zeta anew, if the next node is diffuse. */
  void backward(Stage[] window, int k, double[] dlambda, double[] mu, double[] zeta) {
    if (!at(k + 1)) {
      return;
    }
    double[] pivots = window[k].gain().posterior().pivots;
    Covariance next = window[k + 1].gain().prior();
    System.arraycopy(backAcross(window, k, projected), 0, mu, 0, n);
    Arrays.setAll(zeta, i -> memos[k].phi[i] + pivots[i] * mu[i]);
    double[] miss = new double[n];
    dense.addProduct(-1, window[k].edge().element().gramian(), dlambda, miss);
    ldl.solveUpperTransposed(next.rows, miss);
    double[] reached = across(window, k, zeta);
    for (int i = 0; i < n; i++) {
      boolean wide = next.pivots[i] > WIDE * memos[k + 1].narrow[i];
      miss[i] = wide ? (miss[i] + xi[i] - reached[i]) / next.pivots[i] : 0;
    }
    double[] refinement = backAcross(window, k, miss);
    Arrays.setAll(zeta, i -> zeta[i] + pivots[i] * refinement[i]);
  }

  /** Replaces the wide part of the correction of a diffuse node's costate. */
  void costate(Gain gain, int k, double[] zeta, double[] dlambda) {
    Memo memo = memos[k];
    xi = new double[n];
    Arrays.setAll(xi, i -> memo.theta[i] + zeta[i]);
    double[] triangle = gain.triangle();
    if (triangle != null) {
      ldl.solveLower(triangle, xi);
    }
    projected = new double[n];
    dense.addUpperProduct(gain.prior().rows, dlambda, projected);
    for (int i = 0; i < n; i++) {
      // Along the other directions the plain recursion is right, and the pivot may be 0.
      double pivot = gain.prior().pivots[i];
      projected[i] =
          Math.abs(pivot) > WIDE * memo.narrow[i] ? xi[i] / pivot - memo.iota[i] : projected[i];
    }
    System.arraycopy(projected, 0, dlambda, 0, n);
    ldl.solveUpper(gain.prior().rows, dlambda);
  }

  /** Returns B' x: a move after node k, in the coordinates before the next. */
  private double[] across(Stage[] window, int k, double[] x) {
    Covariance next = window[k + 1].gain().prior();
    double[] result = new double[n];
    if (next.basis != null) {
      dense.addProduct(1, next.basis, x, result);
    } else {
      double[] state = new double[n];
      dense.addTransposedProduct(1, window[k].gain().posterior().rows, x, state);
      dense.addTransposedProduct(1, window[k].edge().element().flow(), state, result);
      ldl.solveUpperTransposed(next.rows, result);
    }
    return result;
  }

  /** Returns B x. */
  private double[] backAcross(Stage[] window, int k, double[] x) {
    Covariance next = window[k + 1].gain().prior();
    double[] result = new double[n];
    if (next.basis != null) {
      dense.addTransposedProduct(1, next.basis, x, result);
    } else {
      double[] costate = x.clone();
      ldl.solveUpper(next.rows, costate);
      double[] earlier = new double[n];
      dense.addProduct(1, window[k].edge().element().flow(), costate, earlier);
      dense.addProduct(1, window[k].gain().posterior().rows, earlier, result);
    }
    return result;
  }
}
