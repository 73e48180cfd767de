package org.mortensen.cli.reproduce;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;
import org.mortensen.internal.report.figure.Pen;
import org.mortensen.internal.support.ode.Integrator;

/** Test 4 and Figure 5: the Cucker-Smale model. Its states are zx, zy, qx and qy of each agent. */
final class Flock {
  /** The exact estimate is solved at every so many output times. */
  private static final int STRIDE = 10;

  private final PaperProblem problem;
  private final int agents;

  private Flock(PaperProblem problem) {
    this.problem = problem;
    this.agents = problem.model().states() / 4;
  }

  static Findings run(Laboratory laboratory) {
    try (PaperProblem problem = new PaperProblem(laboratory, "cucker-smale")) {
      Trajectory exact = problem.exact(STRIDE);
      Trajectory filter = problem.filter();
      Trial printed = Trial.of(problem.printed()::equation);
      Trial moving = Trial.of(problem.selfSized()::equation);
      List<List<String>> rows =
          List.of(
              printed.row("equation with the printed settings", "-", exact),
              printed.row("the same against the EKF", "agrees", filter),
              moving.row("equation in the self-sized moving frame", "-", exact),
              Trial.of(filter).row("extended Kalman filter", "-", exact));
      Findings.Data data = new Findings.Data("test-4.csv", Trial.COLUMNS, rows);
      String title = "Test 4, Cucker-Smale model: relative errors against the exact estimate\n";
      List<Figure> figures =
          laboratory.figures() ? List.of(new Flock(problem).figure(filter, printed)) : List.of();
      return new Findings(title + data.aligned(), List.of(data), figures);
    }
  }

  private Figure figure(Trajectory filter, Trial printed) {
    double[][] undisturbed = undisturbed();
    double[][] truth = problem.measurements().truth().orElseThrow().states();
    List<Panel> panels = new ArrayList<>();
    for (int first : new int[] {0, 2 * agents}) {
      List<Mark> simulated = new ArrayList<>();
      if (first == 0) {
        simulated.addAll(
            tracks(
                "measured",
                problem.measurements().rows().outputs(),
                0,
                Pen.solid(Ink.GREY).thin()));
      }
      simulated.addAll(tracks("model", undisturbed, first, Pen.dashed(Ink.ORANGE)));
      simulated.addAll(tracks("disturbed", truth, first, Pen.solid(Ink.BLUE)));
      List<Mark> estimated =
          new ArrayList<>(tracks("EKF", filter.states(), first, Pen.solid(Ink.GREEN)));
      printed
          .estimate()
          .ifPresent(
              path ->
                  estimated.addAll(tracks("equation", path.states(), first, Pen.dashed(Ink.RED))));
      String what = first == 0 ? "Positions" : "Velocities";
      panels.add(plane(what, simulated));
      panels.add(plane(what + ", estimated", estimated));
    }
    return Figure.of("figure-5", "Cucker-Smale model", panels);
  }

  private List<Mark.Line> tracks(String label, double[][] rows, int first, Pen pen) {
    return IntStream.range(first, first + agents)
        .mapToObj(column -> Curves.track(label, rows, column, column + agents, pen))
        .toList();
  }

  private static Panel plane(String title, List<Mark> marks) {
    return Panel.of(title, Axis.linear("x"), Axis.linear("y"), marks).withEqualAspect();
  }

  private double[][] undisturbed() {
    Model model = problem.model();
    double[] times = problem.measurements().outputTimes();
    double[][] states = new double[times.length][];
    new Integrator("the undisturbed model", 1e-8, model.variables().std(), new double[0])
        .solve(
            (time, state, rate) ->
                System.arraycopy(
                    LinearModel.at(model, time, state).drift().getColumn(0),
                    0,
                    rate,
                    0,
                    rate.length),
            problem.measurements().start(),
            model.variables().mean(),
            times,
            (state, row) -> states[row] = state);
    return states;
  }
}
