package org.mortensen.internal.fit;

import java.util.Arrays;

/**
 * The polynomial over one interval of time: the sum of coefficients(t)[term] * term(u), where u is
 * the state in the unit coordinates of the frame.
 *
 * @param gradientDetermined whether the samples fix the gradient at the centre of every node. If
 *     they do not, the minimiser of the polynomial means nothing, though its Hessian may be right.
 */
public record Piece(
    Terms terms, Frame frame, ChebyshevSeries coefficients, boolean gradientDetermined) {

  public double start() {
    return coefficients.start();
  }

  public double end() {
    return coefficients.end();
  }

  public Slice at(double time) {
    return new Slice(terms, coefficients.at(time), frame.domain(time));
  }

  /** Takes several slices for one pass over the coefficients. */
  public Slice[] at(double[] times) {
    double[][] found = coefficients.at(times);
    Slice[] slices = new Slice[times.length];
    Arrays.setAll(slices, k -> new Slice(terms, found[k], frame.domain(times[k])));
    return slices;
  }

  /**
   * Returns, for each degree in time, the norm of the coefficients of spatial degree 2 and more
   * over that at degree 0. The last entries estimate the relative error of the Hessian between the
   * nodes.
   */
  public double[] curvatureDecay() {
    double[][] byDegree = coefficients.coefficients();
    double[] norms = new double[byDegree.length];
    for (int term = 0; term < terms.size(); term++) {
      if (terms.totalDegree(term) >= 2) {
        for (int k = 0; k < norms.length; k++) {
          norms[k] += term < byDegree[k].length ? byDegree[k][term] * byDegree[k][term] : 0;
        }
      }
    }
    double leading = Math.max(norms[0], Double.MIN_NORMAL);
    for (int k = 0; k < norms.length; k++) {
      norms[k] = Math.sqrt(norms[k] / leading);
    }
    return norms;
  }
}
