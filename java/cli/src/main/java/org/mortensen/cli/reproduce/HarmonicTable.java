package org.mortensen.cli.reproduce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.observer.PolynomialObserver;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;
import org.mortensen.internal.report.figure.Pen;

/** Test 1: the paper's Table 1 and Figure 1. The model is linear, so the Kalman filter is exact. */
final class HarmonicTable {
  /** The row whose gain Figure 1 shows. */
  private static final int SHOWN_ROW = 11;

  /**
   * As published: time nodes, space samples, weights, and the errors of gain, minimum, equation.
   */
  private static final String PUBLISHED =
      """
      30 20 1;0;0    1.7e-4 2.5e-4 1.0e-5
      30 20 1e-3;1;0 4.7e-2 2.7e-2 2.3e-3
      30 20 1e-3;0;1 1.5e-4 2.4e-4 7.0e-6
      30 20 1;1;0.5  7.4e-4 5.2e-4 5.3e-5
      30 10 1;0;0    18.2   failed failed
      30 10 1e-3;1;0 1.5e-1 failed 1.4e-2
      30 10 1e-3;0;1 1.5e-4 2.4e-4 7.0e-6
      30 10 1;1;0.5  8.7e-4 7.1e-4 6.6e-5
      30 5  1;0;0    86.4   failed failed
      30 5  1e-3;1;0 20.4   failed failed
      30 5  1e-3;0;1 1.5e-4 2.4e-4 7.0e-6
      30 5  1;1;0.5  3.5e-3 2.2e-3 9.7e-5
      20 5  1;0;0    8.6    failed failed
      20 5  1e-3;1;0 24.0   failed failed
      20 5  1e-3;0;1 2.4e-3 2.4e-3 2.3e-4
      20 5  1;1;0.5  7.9e-3 5.6e-3 3.2e-4
      10 5  1;0;0    30.3   failed failed
      10 5  1e-3;1;0 6.6    failed failed
      10 5  1e-3;0;1 3.8e-2 6.4e-1 3.5e-3
      10 5  1;1;0.5  3.8e-2 6.4e-1 3.5e-3
      """;

  private static final List<String> COLUMNS =
      List.of(
          "row",
          "nodes",
          "samples",
          "weights",
          "gain_published",
          "gain",
          "minimize_published",
          "minimize",
          "equation_published",
          "equation");

  private final PaperProblem problem;
  private final Trajectory filter;
  private final List<RealMatrix> covariances;
  private final List<Figure> figures = new ArrayList<>();

  private HarmonicTable(PaperProblem problem) {
    this.problem = problem;
    this.filter = problem.filter();
    this.covariances = problem.covariances(filter.times());
  }

  static Findings run(Laboratory laboratory) {
    try (PaperProblem problem = new PaperProblem(laboratory, "harmonic")) {
      HarmonicTable table = new HarmonicTable(problem);
      List<List<String>> rows = new ArrayList<>();
      for (String line : PUBLISHED.lines().toList()) {
        rows.add(table.row(rows.size() + 1, line.split(" +", -1)));
      }
      Findings.Data data = new Findings.Data("table-1.csv", COLUMNS, rows);
      String title =
          "Test 1, harmonic oscillator: Table 1, relative errors against the Kalman filter\n";
      return new Findings(title + data.aligned(), List.of(data), table.figures);
    }
  }

  private List<String> row(int number, String[] published) {
    PolynomialObserver observer =
        problem.printed(
            "time_nodes=" + published[0],
            "time_degree=" + published[0],
            "space_samples=" + published[1],
            "weights=[" + published[2].replace(';', ',') + "]");
    double[] misses = gainMisses(observer.polynomial());
    if (number == SHOWN_ROW) {
      figures.add(figure(misses));
    }
    double size = covariances.stream().mapToDouble(p -> Math.pow(p.getFrobeniusNorm(), 2)).sum();
    double gain = Math.sqrt(Arrays.stream(misses).map(miss -> miss * miss).sum() / size);
    return List.of(
        Integer.toString(number),
        published[0],
        published[1],
        published[2],
        published[3],
        Double.isFinite(gain) ? Findings.twoDigits(gain) : Trial.FAILED,
        published[4],
        Trial.of(observer::minimize).error(filter),
        published[5],
        Trial.of(observer::equation).error(filter));
  }

  /** Returns at each time the distance of the inverse of the fitted Hessian from the covariance. */
  private double[] gainMisses(ValuePolynomial polynomial) {
    int n = polynomial.states();
    double[] misses = new double[covariances.size()];
    for (int k = 0; k < misses.length; k++) {
      double[] hessian = polynomial.at(filter.times()[k]).hessian(filter.states()[k]);
      DecompositionSolver solver = new LUDecomposition(LinearModel.square(hessian, n)).getSolver();
      misses[k] =
          solver.isNonSingular()
              ? solver.getInverse().subtract(covariances.get(k)).getFrobeniusNorm()
              : Double.NaN;
    }
    return misses;
  }

  private Figure figure(double[] misses) {
    double[] relative = new double[misses.length];
    Arrays.setAll(relative, k -> misses[k] / covariances.get(k).getFrobeniusNorm());
    Panel panel =
        Panel.of(
            "Error of the inverted Hessian, row " + SHOWN_ROW,
            Axis.linear("t"),
            Axis.log("relative error"),
            List.of(new Mark.Line("", filter.times(), relative, Pen.solid(Ink.BLUE))));
    return Figure.of("figure-1", "Harmonic oscillator", List.of(panel));
  }
}
