package org.mortensen.internal.solver.bdf4;

import org.mortensen.internal.model.Variables;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;

/**
 * The cost of the past, as a quadratic in the state at {@code time}: value + gradient . d + d .
 * hessian . d / 2 with d = x - centre. At the start of the record it is the prior.
 */
public record Arrival(
    double time, double[] centre, double value, double[] gradient, double[] hessian) {

  public static Arrival prior(Variables variables, double start) {
    int n = variables.mean().length;
    double[] hessian = new double[n * n];
    for (int i = 0; i < n; i++) {
      hessian[i * n + i] = 1 / (variables.std()[i] * variables.std()[i]);
    }
    return new Arrival(start, variables.mean(), 0, new double[n], hessian);
  }

  /** Returns this quadratic at an end, taking the centre for its minimiser, as a prior's is. */
  public Sample sample(Endpoint end) {
    double[] point = end.resolve(centre);
    double[] slope = new double[centre.length];
    return new Sample(Status.CONVERGED, time, point, gradientAt(point, slope), slope, hessian);
  }

  /** Writes the gradient at a state, and returns the value there. */
  double gradientAt(double[] state, double[] out) {
    int n = centre.length;
    double sum = value;
    for (int i = 0; i < n; i++) {
      double slope = gradient[i];
      for (int j = 0; j < n; j++) {
        slope += hessian[i * n + j] * (state[j] - centre[j]);
      }
      out[i] = slope;
      sum += 0.5 * (gradient[i] + slope) * (state[i] - centre[i]);
    }
    return sum;
  }
}
