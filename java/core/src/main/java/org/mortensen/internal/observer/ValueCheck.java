package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.mortensen.internal.fit.Box;
import org.mortensen.internal.fit.ValueError;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;

/**
 * Measures a finished polynomial at exact samples that neither its fit nor its sizing has seen: one
 * in each of some equal stretches of time, at a uniformly random point of the box there.
 */
final class ValueCheck {
  /** The check takes one sample for so many of the fit, which bounds its share of the run. */
  private static final int FIT_SAMPLES_FOR_ONE = 8;

  /** Enough for an error to within a factor of two, and enough to within a tenth. */
  private static final int FEWEST = 16;

  private static final int MOST = 256;

  private static final long SEED = 2310;

  private ValueCheck() {}

  static ValueError measure(ObserverProblem problem, ValuePolynomial polynomial, int fitSamples) {
    int count = Math.max(FEWEST, Math.min(MOST, fitSamples / FIT_SAMPLES_FOR_ONE));
    List<Sample> all = problem.source().sample(points(polynomial, count));
    List<Sample> exact = all.stream().filter(Sample::converged).toList();
    if (exact.size() < count) {
      problem
          .execution()
          .warn(
              String.format(
                  Locale.ROOT,
                  "V could not be solved for at %d of %d points in the stored polynomial's boxes,"
                      + " so value_error leaves them out. A smaller box in [method.polynomial]"
                      + " avoids that",
                  count - exact.size(),
                  count));
    }
    return ValueError.of(polynomial, exact).plus(problem.source().largestError());
  }

  private static List<SamplePoint> points(ValuePolynomial polynomial, int count) {
    Random random = new Random(SEED);
    double stretch = (polynomial.end() - polynomial.start()) / count;
    List<SamplePoint> points = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      double time = polynomial.start() + (k + random.nextDouble()) * stretch;
      Box box = polynomial.piece(time).frame().region(time);
      double[] point = new double[polynomial.states()];
      Arrays.setAll(
          point, i -> box.centre()[i] + box.halfWidth()[i] * (2 * random.nextDouble() - 1));
      points.add(new SamplePoint(time, Endpoint.fixed(point)));
    }
    return points;
  }
}
