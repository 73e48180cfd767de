package org.mortensen.internal.solver.transition;

import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.support.linear.Dense;

/**
 * Turns a step's sensitivity Psi = dz(end) / dz(start) into its {@link Element}:
 *
 * <pre>  Phi' = Psi22^-1,    G = Psi12 Phi',    W = Phi' Psi21.</pre>
 *
 * <p>The columns of the estimated parameters' costates are those of the identity, so only the block
 * of the moving states is inverted. A workspace: not thread-safe.
 */
final class Scattering {
  private final Dense whole;
  private final Dense block;
  private final double[] inverse;
  private final double[] work;

  Scattering(Dynamics dynamics) {
    whole = dynamics.dense;
    block = new Dense(dynamics.moving);
    inverse = new double[block.n * block.n];
    work = new double[inverse.length];
  }

  /**
   * Returns the element.
   *
   * @param informed whether W may be other than 0; if not, only the costates' columns are read
   */
  Element of(double[] psi, boolean informed) {
    int n = whole.n;
    int m = block.n;
    int row = 2 * n;
    DenseKernels kernels = whole.kernels;
    for (int i = 0; i < m; i++) {
      for (int j = 0; j < m; j++) {
        inverse[i * m + j] = psi[(n + i) * row + n + j];
      }
    }
    block.invert(inverse, work);
    double[] flow = new double[n * n];
    for (int i = 0; i < m; i++) {
      for (int j = 0; j < m; j++) {
        flow[i * n + j] = inverse[i * m + j];
      }
    }
    for (int i = m; i < n; i++) {
      flow[i * n + i] = 1;
    }
    kernels.multiplyAdd(
        n - m, m, m, -1, psi, (n + m) * row + n, row, 1, inverse, 0, m, flow, m * n, n);
    double[] gramian = new double[n * n];
    kernels.multiplyAdd(m, m, m, 1, psi, n, row, 1, inverse, 0, m, gramian, 0, n);
    whole.symmetrise(gramian);
    double[] information = null;
    if (informed) {
      information = new double[n * n];
      for (int i = m; i < n; i++) {
        System.arraycopy(psi, (n + i) * row, information, i * n, n);
      }
      kernels.multiplyAdd(n, n, m, 1, flow, 0, n, 1, psi, n * row, row, information, 0, n);
      whole.symmetrise(information);
    }
    return new Element(n, flow, gramian, information, null);
  }
}
