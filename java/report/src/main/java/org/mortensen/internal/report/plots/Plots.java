package org.mortensen.internal.report.plots;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.estimation.ValueSlice;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.LevelSets;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;
import org.mortensen.internal.report.figure.Pen;

/** Every figure that a run has the material for, in reading order. */
public final class Plots {
  private static final int OUTER_SIGMAS = 2;

  private Plots() {}

  /** Returns the figures, with no mark over time longer than {@code limit} points. */
  public static List<Figure> of(Estimation run, int limit) {
    Paths paths = Paths.of(run);
    Readings readings = new Readings(run.model(), run.measurements(), paths.estimate().path());
    StatePlots states = new StatePlots(run.model(), paths, readings, limit);
    OutputPlots outputs =
        new OutputPlots(run.model().variables().outputs(), paths, readings, limit);
    List<Figure> figures = new ArrayList<>();
    states.addOverTime(figures);
    outputs.addPredictions(figures);
    outputs.addResiduals(figures, run.innovations());
    if (run.diagnostics().isPresent()) {
      OutputPlots.addAutocorrelation(figures, run.diagnostics().get());
    }
    states.addPlane(figures);
    if (run.slice().isPresent()) {
      figures.add(valueFunction(run.slice().get(), run.model().variables().states()));
    }
    if (!run.seconds().isEmpty()) {
      figures.add(stages(run.seconds()));
    }
    return figures;
  }

  private static Figure valueFunction(ValueSlice slice, List<String> states) {
    List<Mark> marks = new ArrayList<>();
    for (int sigmas = 1; sigmas <= OUTER_SIGMAS; sigmas++) {
      double level = slice.minimum() + sigmas * sigmas / 2.0;
      marks.add(
          LevelSets.contour("V", slice.x(), slice.y(), slice.values(), level, Pen.solid(Ink.BLUE))
              .asMember(sigmas + " std"));
    }
    marks.add(dot("estimate", slice.minimiser(), Ink.BLUE));
    if (slice.ekf().isPresent()) {
      double[] mean = slice.ekf().get().mean();
      double[] p = slice.ekf().get().covariance();
      double[][] covariance = {{p[0], p[1]}, {p[2], p[3]}};
      for (int sigmas = 1; sigmas <= OUTER_SIGMAS; sigmas++) {
        marks.add(
            LevelSets.ellipse("EKF ellipse", mean, covariance, sigmas, Pen.dashed(Ink.RED))
                .asMember(sigmas + " std"));
      }
      marks.add(dot("EKF", mean, Ink.RED));
    }
    String caption =
        "At the last time, V is 1/2 and 2 above its minimum on these contours. For a linear model"
            + " they are the EKF's ellipses of 1 and 2 std. They break off where V was not sampled."
            + (states.size() > 2 ? " The other states follow their regression on these two." : "");
    Axis x = Axis.linear(states.get(slice.xState()));
    Axis y = Axis.linear(states.get(slice.yState()));
    return new Figure(
        "value-function", "Value function", caption, 1, List.of(Panel.of("", x, y, marks)));
  }

  private static Mark dot(String label, double[] at, Ink ink) {
    return new Mark.Points(label, new double[] {at[0]}, new double[] {at[1]}, ink);
  }

  private static Figure stages(Map<String, Double> seconds) {
    List<String> names = new ArrayList<>(seconds.keySet());
    double[] values = new double[names.size()];
    for (int k = 0; k < values.length; k++) {
      values[k] = seconds.getOrDefault(names.get(k), 0.0);
    }
    Mark bars = new Mark.Bars("seconds", names, values, Ink.BLUE);
    Panel panel = Panel.of("", Axis.linear("seconds"), Axis.linear(""), List.of(bars));
    String caption = "Wall-clock time, without starting Java and writing the results.";
    return new Figure("stages", "Time by stage", caption, 1, List.of(panel));
  }
}
