package org.mortensen.internal.solver.transition;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.support.linear.BlockLu;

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

  /** Returns that of a first part of the step, to first order in its length. */
  public Element part(double fraction) {
    int n = diffusion.length;
    double[] shorter = times(fraction, flow);
    for (int at = 0; at < n * n; at += n + 1) {
      shorter[at] += 1 - fraction;
    }
    double[] less = information == null ? null : times(fraction, information);
    return new Element(n, shorter, times(fraction, gramian), less, null);
  }

  private static double[] times(double factor, double[] matrix) {
    double[] product = new double[matrix.length];
    for (int at = 0; at < product.length; at++) {
      product[at] = factor * matrix[at];
    }
    return product;
  }

  /** The factored Jacobian of a scheme's stage equations. */
  public record StageFactors(Radau scheme, BlockLu lu) {}
}
