package org.mortensen.internal.observer;

import java.util.Arrays;
import java.util.Optional;
import org.mortensen.internal.fit.Frame;
import org.mortensen.internal.fit.Slice;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.support.linear.Cholesky;
import org.mortensen.run.NoSolutionException;

/** Minimises the polynomial at each output time, by Newton's method with Armijo's line search. */
final class PolynomialMinimiser {
  private static final int MAX_ITERATIONS = 200;
  private static final int MAX_HALVINGS = 60;
  private static final double ARMIJO = 1e-4;

  /** Relative to the states' sizes. A polynomial may fall without bound just beyond its valley. */
  private static final double LONGEST_STEP = 0.05;

  /** A step that promises less than this decrease is within rounding of V, and is taken whole. */
  private static final double NEGLIGIBLE_DECREASE = 1e-8;

  private final ObserverProblem problem;
  private final ValuePolynomial polynomial;
  private final double[] times;
  private final double[][] states;
  private final double[][] std;

  PolynomialMinimiser(ObserverProblem problem, ValuePolynomial polynomial) {
    this.problem = problem;
    this.polynomial = polynomial;
    this.times = problem.measurements().outputTimes();
    this.states = new double[times.length][];
    this.std = new double[times.length][];
  }

  /**
   * The fixed frame starts from the previous minimiser, as the paper does. That can lie outside a
   * moving box, whose centre is the better start and makes the times independent.
   */
  Trajectory track() {
    if (!polynomial.gradientDetermined()) {
      throw new NoSolutionException(
          "the method minimize needs the gradient of the value function, which these samples"
              + " leave undetermined. Give the gradient a weight in method.polynomial.weights,"
              + " raise method.polynomial.space_samples, or use the method equation");
    }
    if (polynomial.pieces().get(0).frame() instanceof Frame.Moving) {
      problem.execution().forEach(times.length, k -> descend(k, polynomial.centre(times[k])));
    } else {
      for (int k = 0; k < times.length; k++) {
        descend(k, k == 0 ? problem.model().variables().mean() : states[k - 1]);
        problem.execution().advance("minimising", k + 1, times.length);
      }
    }
    return new Trajectory(times, states, Optional.of(std));
  }

  private void descend(int row, double[] start) {
    Slice slice = polynomial.at(times[row]);
    double[] point = start;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double[] gradient = slice.gradient(point);
      double[] hessian = slice.hessian(point);
      Optional<Cholesky> curvature = Cholesky.of(hessian, point.length);
      double[] step = curvature.map(h -> h.solution(gradient)).orElseGet(() -> steepest(gradient));
      if (curvature.isPresent() && problem.scale().relative(step) <= 1e-2 * problem.target()) {
        states[row] = moved(point, step, 1);
        std[row] = curvature.get().std();
        return;
      }
      point = lineSearch(slice, point, gradient, step);
    }
    Breakdown.requireDefinite(times[row], slice.hessian(start), start.length);
    throw new Breakdown(times[row], "the polynomial has no minimum near the samples");
  }

  /** Returns the gradient in the metric of the states' sizes, as long as a step may be. */
  private double[] steepest(double[] gradient) {
    double[] sizes = problem.scale().sizes();
    double[] step = new double[sizes.length];
    Arrays.setAll(step, i -> gradient[i] * sizes[i] * sizes[i]);
    double length = problem.scale().relative(step) / LONGEST_STEP;
    Arrays.setAll(step, i -> step[i] / length);
    return step;
  }

  private double[] lineSearch(Slice slice, double[] point, double[] gradient, double[] step) {
    double decrease = 0;
    for (int i = 0; i < step.length; i++) {
      decrease += gradient[i] * step[i];
    }
    double value = slice.value(point);
    double share = Math.min(1, LONGEST_STEP / problem.scale().relative(step));
    if (decrease > NEGLIGIBLE_DECREASE * (1 + Math.abs(value))) {
      for (int k = 0; k < MAX_HALVINGS; k++, share /= 2) {
        if (slice.value(moved(point, step, share)) <= value - ARMIJO * share * decrease) {
          break;
        }
      }
    }
    return moved(point, step, share);
  }

  private static double[] moved(double[] point, double[] step, double share) {
    double[] moved = point.clone();
    Arrays.setAll(moved, i -> moved[i] - share * step[i]);
    return moved;
  }
}
