package org.mortensen.internal.solver.path;

import java.util.Arrays;
import org.mortensen.internal.solver.transition.Element;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.linear.Ldl;

/**
 * The std of a solved path given all its data, by the Rauch-Tung-Striebel recursion on its factors.
 * With C the regression of a node on the next, Joseph's form is
 *
 * <pre>  S = (I - C Phi) P (I - C Phi)' + C (G + S next) C'.</pre>
 *
 * Both terms are formed in the coordinates of P = R' D R, so a very wide prior cancels in neither.
 */
public final class Bands {
  private final Dense dense;
  private final Ldl ldl;
  private final int n;

  public Bands(Dense dense) {
    this.dense = dense;
    ldl = new Ldl(dense);
    n = dense.n;
  }

  /** Returns [node][state] for a factored window. Like every std, it ignores the bounds. */
  public double[][] std(Stage[] window) {
    double[][] std = new double[window.length][n];
    std[window.length - 1] = Stage.last(window).covariance().std();
    double[] smoothed = Stage.last(window).covariance().matrix();
    for (int k = window.length - 2; k >= 0; k--) {
      smoothed =
          before(
              window[k].covariance(),
              window[k].edge().element(),
              window[k + 1].gain().prior().free(),
              smoothed);
      for (int i = 0; i < n; i++) {
        double variance = smoothed[i * n + i];
        std[k][i] = variance < Covariance.NEGLIGIBLE ? 0 : Math.sqrt(variance);
      }
    }
    return std;
  }

  private double[] before(Covariance here, Element element, Covariance next, double[] later) {
    // The rows of B' are those of the next node's coordinates, in terms of this one's.
    double[] basis = next.basis;
    if (basis == null) {
      double[] moved = new double[n * n];
      dense.upperTimes(here.rows, element.flow(), moved);
      basis = transposed(moved);
      ldl.divideUpperTransposed(next.rows, basis);
    }
    double[] gain = new double[n * n];
    for (int j = 0; j < n; j++) {
      double inverse = Math.abs(next.pivots[j]) < Covariance.NEGLIGIBLE ? 0 : 1 / next.pivots[j];
      for (int i = 0; i < n; i++) {
        gain[j * n + i] = basis[j * n + i] * here.pivots[i] * inverse;
      }
    }
    double[] regression = times(gain, here.rows);
    double[] rest = here.rows.clone();
    dense.kernels.multiplyAdd(n, n, n, -1, basis, 0, 1, n, regression, 0, n, rest, 0, n);
    double[] weighted = new double[n * n];
    Arrays.setAll(weighted, at -> here.pivots[at / n] * rest[at]);
    double[] smoothed = new double[n * n];
    dense.addUpperGram(rest, weighted, smoothed);
    ldl.divideUpperByRows(next.rows, regression);
    double[] spread = new double[n * n];
    Arrays.setAll(spread, at -> element.gramian()[at] + later[at]);
    dense.addUpperGram(regression, times(spread, regression), smoothed);
    dense.mirrorUpper(smoothed);
    return smoothed;
  }

  private double[] transposed(double[] a) {
    double[] result = new double[n * n];
    dense.transpose(a, result);
    return result;
  }

  private double[] times(double[] a, double[] b) {
    double[] product = new double[n * n];
    dense.kernels.multiplyAdd(n, n, n, 1, a, 0, n, 1, b, 0, n, product, 0, n);
    return product;
  }
}
