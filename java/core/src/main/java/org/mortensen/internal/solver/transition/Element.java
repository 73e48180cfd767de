package org.mortensen.internal.solver.transition;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.support.linear.BlockLu;
import org.mortensen.internal.support.linear.Dense;

/**
 * A step linearised about an arc, in scattering form, which stays bounded for stiff models:
 *
 * <pre>  dx(end) = Phi dx(start) + G dlambda(end)
 *  dlambda(start) = Phi' dlambda(end) - W dx(start)</pre>
 *
 * @param flow Phi', row by row
 * @param gramian G: the covariance that the disturbances add
 * @param information W: what continuous readings and the model's curvature say of the start; absent
 *     if it is 0
 * @param stageFactors those of an implicit step's stage equations
 * @param diffusion the diagonal of G
 */
public record Element(
    double[] flow,
    double[] gramian,
    double @Nullable [] information,
    @Nullable StageFactors stageFactors,
    double[] diffusion) {

  Element(
      int n,
      double[] flow,
      double[] gramian,
      double @Nullable [] information,
      @Nullable StageFactors stageFactors) {
    this(flow, gramian, information, stageFactors, new double[n]);
    for (int i = 0; i < n; i++) {
      diffusion[i] = gramian[i * n + i];
    }
  }

  /**
   * Returns the element of a step's sensitivity Psi = dz(end) / dz(start):
   *
   * <pre>  Phi' = Psi22^-1,    G = Psi12 Phi',    W = Phi' Psi21.</pre>
   *
   * @param informed whether W may be other than 0; if not, only the last n columns are read
   * @param work n by n numbers, which are overwritten
   */
  static Element of(Dense dense, double[] psi, boolean informed, double[] work) {
    int n = dense.n;
    double[] flow = new double[n * n];
    for (int i = 0; i < n; i++) {
      System.arraycopy(psi, (n + i) * 2 * n + n, flow, i * n, n);
    }
    dense.invert(flow, work);
    double[] gramian = new double[n * n];
    dense.kernels.multiplyAdd(n, n, n, 1, psi, n, 2 * n, 1, flow, 0, n, gramian, 0, n);
    dense.symmetrise(gramian);
    double[] information = null;
    if (informed) {
      information = new double[n * n];
      dense.kernels.multiplyAdd(
          n, n, n, 1, flow, 0, n, 1, psi, 2 * n * n, 2 * n, information, 0, n);
      dense.symmetrise(information);
    }
    return new Element(n, flow, gramian, information, null);
  }

  /** The factored Jacobian of a scheme's stage equations. */
  public record StageFactors(Radau scheme, BlockLu lu) {}
}
