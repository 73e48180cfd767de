package org.mortensen.internal.fit;

import java.util.List;
import org.mortensen.internal.solver.sample.Sample;

/**
 * The relative L2 errors of a polynomial over some exact samples: the root of the summed squared
 * errors over the summed squares, in the states' own units. They are NaN if there is no sample.
 */
public record ValueError(double value, double gradient, double hessian, int samples) {
  /** Compares a polynomial with converged samples. */
  public static ValueError of(ValuePolynomial polynomial, List<Sample> exact) {
    double[] errors = new double[3];
    double[] sizes = new double[3];
    for (Sample sample : exact) {
      Slice.Jet jet = polynomial.at(sample.time()).jet(sample.point());
      double[][] found = {{jet.value()}, jet.gradient(), jet.hessian()};
      double[][] wanted = {{sample.value()}, sample.gradient(), sample.hessian()};
      for (int order = 0; order < 3; order++) {
        for (int i = 0; i < wanted[order].length; i++) {
          double miss = found[order][i] - wanted[order][i];
          errors[order] += miss * miss;
          sizes[order] += wanted[order][i] * wanted[order][i];
        }
      }
    }
    return new ValueError(
        Math.sqrt(errors[0] / sizes[0]),
        Math.sqrt(errors[1] / sizes[1]),
        Math.sqrt(errors[2] / sizes[2]),
        exact.size());
  }

  /** Adds the relative error of the samples themselves. */
  public ValueError plus(double error) {
    return new ValueError(value + error, gradient + error, hessian + error, samples);
  }
}
