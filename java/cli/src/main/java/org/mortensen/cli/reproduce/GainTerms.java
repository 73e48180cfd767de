package org.mortensen.cli.reproduce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;

/**
 * The terms of the equation for the Mortensen gain Pi, the inverse Hessian along the estimate:
 *
 * <pre>
 *   Pi' = A Pi + Pi A' + F F' - Pi C' R^-1 C Pi - Pi T[w] Pi,    w = Pi C' R^-1 (y - h),
 * </pre>
 *
 * where T is the third derivative of V. The partial time derivative of the Hessian holds -T[f], and
 * the estimate's motion adds T[f + w]. The paper leaves that motion out, and so has +Pi T[f] Pi.
 *
 * @param kalman the terms that the extended Kalman filter has too
 * @param extra the last term, with its sign
 * @param printed the term that the paper has in its place
 */
record GainTerms(
    RealMatrix pi, RealMatrix c, RealMatrix kalman, RealMatrix extra, RealMatrix printed) {

  /** The step of the central differences of the Hessian that give T. */
  private static final double STEP = 1e-3;

  /** Returns the terms at each minimiser. */
  static List<GainTerms> along(PaperProblem problem, List<Sample> minimisers) {
    int n = problem.model().states();
    List<SamplePoint> points = new ArrayList<>();
    for (Sample minimiser : minimisers) {
      for (int k = 0; k < 2 * n; k++) {
        double[] offset = new double[n];
        offset[k / 2] = k % 2 == 0 ? STEP : -STEP;
        points.add(new SamplePoint(minimiser.time(), Endpoint.offset(offset)));
      }
    }
    List<Sample> beside = problem.solveAll(points);
    return IntStream.range(0, minimisers.size())
        .mapToObj(k -> at(problem, minimisers.get(k), beside.subList(2 * n * k, 2 * n * (k + 1))))
        .toList();
  }

  private static GainTerms at(PaperProblem problem, Sample minimiser, List<Sample> beside) {
    Model model = problem.model();
    LinearModel local = LinearModel.at(model, minimiser.time(), minimiser.point());
    double[] measured = new double[model.outputs()];
    problem.measurements().signals().outputs(minimiser.time(), measured);
    RealMatrix precision =
        MatrixUtils.createRealDiagonalMatrix(
            Arrays.stream(model.variables().outputStd()).map(std -> 1 / (std * std)).toArray());
    RealMatrix pi = MatrixUtils.inverse(hessian(minimiser));
    RealMatrix gain = pi.multiply(local.c().transpose()).multiply(precision);
    RealMatrix correction =
        gain.multiply(MatrixUtils.createColumnRealMatrix(measured).subtract(local.output()));
    RealMatrix driven = local.a().multiply(pi);
    RealMatrix kalman =
        driven
            .add(driven.transpose())
            .add(local.f().multiply(local.f().transpose()))
            .subtract(gain.multiply(local.c()).multiply(pi));
    return new GainTerms(
        pi,
        local.c(),
        kalman,
        pi.multiply(third(beside, correction)).multiply(pi).scalarMultiply(-1),
        pi.multiply(third(beside, local.drift())).multiply(pi));
  }

  private static RealMatrix third(List<Sample> beside, RealMatrix direction) {
    int n = direction.getRowDimension();
    RealMatrix sum = MatrixUtils.createRealMatrix(n, n);
    for (int i = 0; i < n; i++) {
      RealMatrix difference = hessian(beside.get(2 * i)).subtract(hessian(beside.get(2 * i + 1)));
      sum = sum.add(difference.scalarMultiply(direction.getEntry(i, 0) / (2 * STEP)));
    }
    return sum;
  }

  private static RealMatrix hessian(Sample sample) {
    return LinearModel.square(sample.hessian(), sample.point().length);
  }
}
