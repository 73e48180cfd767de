package org.mortensen.cli.reproduce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.mortensen.internal.observer.PolynomialEstimate;
import org.mortensen.internal.observer.PolynomialObserver;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.LevelSets;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;
import org.mortensen.internal.report.figure.Pen;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;

/** Tests 2 and 3, and Figures 2 and 3: the two nonlinear oscillators. */
final class Oscillators {
  /** Points along each side of a plot of V, and the contours in it. */
  private static final int GRID = 25;

  private static final int LEVELS = 9;

  private final PaperProblem problem;
  private final Trajectory exact;
  private final Trajectory filter;
  private final List<List<String>> rows = new ArrayList<>();

  private Oscillators(PaperProblem problem) {
    this.problem = problem;
    this.exact = problem.exact(1);
    this.filter = problem.filter();
  }

  static Findings vanDerPol(Laboratory laboratory) {
    try (PaperProblem problem = new PaperProblem(laboratory, "van-der-pol")) {
      Oscillators test = new Oscillators(problem);
      Trial equation =
          test.add("equation with the printed settings", "1.8e-3", problem.printed()::equation);
      PolynomialObserver larger =
          problem.printed(
              "time_nodes=60",
              "space_samples=50",
              "time_degree=17",
              "cross=10",
              "weights=[1e-3,1,0]");
      Trial minimum = test.add("minimize with the printed settings", "3.3e-3", larger::minimize);
      List<Figure> figures = new ArrayList<>();
      if (laboratory.figures()) {
        figures.add(test.valueFigure("figure-2a", new double[] {1, 3, 5, 7}, false));
        List<Panel> panels =
            List.of(test.phasePlane("equation", equation), test.phasePlane("minimize", minimum));
        figures.add(Figure.of("figure-2bc", "Van der Pol oscillator", panels));
      }
      return test.findings("Test 2, Van der Pol oscillator", "test-2.csv", figures);
    }
  }

  static Findings duffing(Laboratory laboratory) {
    try (PaperProblem problem = new PaperProblem(laboratory, "duffing")) {
      Oscillators test = new Oscillators(problem);
      Trial equation =
          test.add("equation with the printed settings", "9.4e-3", problem.printed()::equation);
      List<Figure> figures = new ArrayList<>();
      if (laboratory.figures()) {
        figures.add(test.valueFigure("figure-3a", new double[] {0.5, 2, 3.5, 5}, true));
        List<Panel> panels = List.of(test.overTime(0, equation), test.overTime(1, equation));
        figures.add(Figure.of("figure-3b", "Duffing oscillator", panels));
      }
      return test.findings("Test 3, Duffing oscillator", "test-3.csv", figures);
    }
  }

  private Trial add(String run, String published, Supplier<PolynomialEstimate> observer) {
    Trial trial = Trial.of(observer);
    rows.add(trial.row(run, published, exact));
    return trial;
  }

  /** Adds what the paper does not have, for comparison. */
  private Findings findings(String title, String fileName, List<Figure> figures) {
    PolynomialObserver moving = problem.selfSized();
    add("equation in the self-sized moving frame", "-", moving::equation);
    add("minimize in the self-sized moving frame", "-", moving::minimize);
    rows.add(Trial.of(filter).row("extended Kalman filter", "-", exact));
    Findings.Data data = new Findings.Data(fileName, Trial.COLUMNS, rows);
    String heading = title + ": relative errors against the exact estimate\n";
    return new Findings(heading + data.aligned(), List.of(data), figures);
  }

  private Panel phasePlane(String method, Trial trial) {
    List<Mark> marks =
        marks(trial, (label, path, pen) -> Curves.track(label, path.states(), 0, 1, pen));
    return Panel.of(titled(method, trial), Axis.linear("x1"), Axis.linear("x2"), marks);
  }

  private Panel overTime(int state, Trial trial) {
    List<Mark> marks = marks(trial, (label, path, pen) -> Curves.overTime(label, path, state, pen));
    return Panel.of(
        titled("equation", trial), Axis.linear("t"), Axis.linear("x" + (state + 1)), marks);
  }

  private static String titled(String method, Trial trial) {
    return method
        + (trial.estimate().isPresent() ? ", " + trial.samples() + " samples" : ": failed");
  }

  private interface View {
    Mark.Line of(String label, Trajectory path, Pen pen);
  }

  private List<Mark> marks(Trial trial, View view) {
    List<Mark> marks = new ArrayList<>();
    problem
        .measurements()
        .truth()
        .ifPresent(x -> marks.add(view.of("truth", x, Pen.solid(Ink.GREY).thin())));
    marks.add(view.of("Mortensen", exact, Pen.solid(Ink.BLUE)));
    marks.add(view.of("EKF", filter, Pen.dotted(Ink.GREEN)));
    trial.estimate().ifPresent(x -> marks.add(view.of("polynomial", x, Pen.dashed(Ink.RED))));
    return marks;
  }

  /** Plots V on a square of half width 1, around the origin or around the minimiser. */
  private Figure valueFigure(String name, double[] times, boolean aroundMinimiser) {
    List<Panel> panels = new ArrayList<>();
    for (double time : times) {
      double at = Math.min(time, problem.measurements().end());
      double[] minimiser =
          problem.solveAll(List.of(new SamplePoint(at, Endpoint.free()))).get(0).point();
      List<Mark> marks = contours(at, aroundMinimiser ? minimiser : new double[2]);
      if (aroundMinimiser) {
        marks.add(
            new Mark.Points(
                "minimiser", new double[] {minimiser[0]}, new double[] {minimiser[1]}, Ink.RED));
      }
      panels.add(
          Panel.of("V at t = " + at, Axis.linear("x1"), Axis.linear("x2"), marks)
              .withEqualAspect());
    }
    return Figure.of(name, "The value function", panels);
  }

  /** A failed sample is NaN, and leaves a gap. Levels grow as squares, to be evenly spaced. */
  private List<Mark> contours(double time, double[] centre) {
    double[] x =
        IntStream.range(0, GRID).mapToDouble(i -> centre[0] - 1 + 2.0 * i / (GRID - 1)).toArray();
    double[] y = Arrays.stream(x).map(value -> value - centre[0] + centre[1]).toArray();
    List<SamplePoint> points =
        IntStream.range(0, GRID * GRID)
            .mapToObj(
                k -> new SamplePoint(time, Endpoint.fixed(new double[] {x[k / GRID], y[k % GRID]})))
            .toList();
    double[] flat = problem.source().sample(points).stream().mapToDouble(Sample::value).toArray();
    double[][] values = new double[GRID][];
    Arrays.setAll(values, i -> Arrays.copyOfRange(flat, i * GRID, (i + 1) * GRID));
    DoubleSummaryStatistics range =
        Arrays.stream(flat).filter(Double::isFinite).summaryStatistics();
    List<Mark> marks = new ArrayList<>();
    for (int k = 1; k <= LEVELS; k++) {
      double level =
          range.getMin() + (range.getMax() - range.getMin()) * Math.pow(k / (LEVELS + 1.0), 2);
      marks.add(
          LevelSets.contour("level sets of V", x, y, values, level, Pen.solid(Ink.BLUE).thin()));
    }
    return marks;
  }
}
