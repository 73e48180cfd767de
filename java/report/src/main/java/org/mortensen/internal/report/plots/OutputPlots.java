package org.mortensen.internal.report.plots;

import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Decimation;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;
import org.mortensen.internal.report.figure.Pen;
import org.mortensen.internal.solver.sequential.Diagnostics;

/** How the estimate fits the data: predictions, residuals, innovations and their correlation. */
final class OutputPlots {
  private static final int CHANCE_SIGMAS = 2;

  private final List<String> names;
  private final Paths paths;
  private final Readings readings;

  /** The outputs along the smoothed path; none if there is no such path. */
  private final double[][] smoothed;

  private final int limit;

  /** Takes the outputs' names, and the most points that a mark may have. */
  OutputPlots(List<String> names, Paths paths, Readings readings, int limit) {
    this.names = names;
    this.paths = paths;
    this.readings = readings;
    this.limit = limit;
    smoothed =
        paths.smoothed().isPresent()
            ? readings.predict(paths.smoothed().get().path())
            : new double[0][];
  }

  /** Adds the outputs whose data do not already stand beside a state. */
  void addPredictions(List<Figure> figures) {
    List<Panel> panels = new ArrayList<>();
    for (int output = 0; output < names.size(); output++) {
      if (!readings.measuresState(output)) {
        List<Mark> marks = new ArrayList<>(List.of(readings.data(output)));
        if (paths.smoothed().isPresent()) {
          marks.add(paths.smoothed().get().overTime(smoothed[output]));
        }
        marks.add(paths.estimate().overTime(readings.estimated()[output]));
        panels.add(overTime(output, "", marks));
      }
    }
    String caption = "The data beside the outputs that the estimate and the smoothed path give.";
    add(figures, "outputs", "Outputs", caption, panels);
  }

  /** Takes the normalised innovations as [row][output], or none where sampling is continuous. */
  void addResiduals(List<Figure> figures, double[][] innovations) {
    boolean discrete = innovations.length > 0;
    double[] times = paths.estimate().path().times();
    List<Panel> panels = new ArrayList<>();
    for (int output = 0; output < names.size(); output++) {
      List<Mark> marks = new ArrayList<>();
      if (discrete) {
        marks.add(chanceBand("± 2", times[0], times[times.length - 1], CHANCE_SIGMAS));
      }
      double[] innovation =
          discrete
              ? StatePlots.column(innovations, output)
              : readings.residuals(output, readings.estimated()[output]);
      marks.add(readings.mark("innovation", times, innovation, Ink.BLUE));
      if (paths.smoothed().isPresent()) {
        double[] residual = readings.residuals(output, smoothed[output]);
        marks.add(readings.mark("residual", times, residual, Ink.ORANGE));
      }
      double[] best = smoothed.length > 0 ? smoothed[output] : readings.estimated()[output];
      readings
          .discounted(output, best, readings.residuals(output, best))
          .ifPresent(found -> marks.add(readings.mark("discounted", times, found, Ink.RED)));
      panels.add(overTime(output, "stds", marks));
    }
    String innovation =
        discrete
            ? "An innovation is a reading minus its prediction from earlier rows, over the std of"
                + " that difference; if the stated noise fits, 19 in 20 lie within ± 2."
            : "The innovation is the data minus the estimate's output, over the output's std.";
    String residual =
        " A residual is the data minus the smoothed path's output, over the output's std.";
    add(figures, "residuals", "Residuals and innovations", innovation + residual, panels);
  }

  /** Under white innovations, each autocorrelation of N readings has a std near N^-1/2. */
  static void addAutocorrelation(List<Figure> figures, Diagnostics diagnostics) {
    List<Panel> panels = new ArrayList<>();
    for (Diagnostics.Channel channel : diagnostics.outputs()) {
      double[] values = channel.autocorrelation();
      if (values.length == 0 || channel.count() < 2) {
        continue;
      }
      double[] lags = new double[values.length];
      for (int k = 0; k < lags.length; k++) {
        lags[k] = k + 1;
      }
      double chance = CHANCE_SIGMAS / Math.sqrt((double) channel.count());
      List<Mark> marks =
          List.of(
              chanceBand("range of chance", 0, lags.length + 1, chance),
              new Mark.Line("", lags, values, Pen.solid(Ink.BLUE).thin()),
              new Mark.Points("autocorrelation", lags, values, Ink.BLUE));
      panels.add(Panel.graph(channel.name(), Axis.linear("lag"), Axis.linear(""), marks));
    }
    String caption =
        "The correlation of each innovation with later ones, by the number of readings between"
            + " them. Values well outside the band mean that the model misses something.";
    add(figures, "autocorrelation", "Autocorrelation", caption, panels);
  }

  private static Mark chanceBand(String label, double from, double to, double reach) {
    return new Mark.Band(
        label,
        new double[] {from, to},
        new double[] {-reach, -reach},
        new double[] {reach, reach},
        Ink.GREY);
  }

  private Panel overTime(int output, String unit, List<Mark> marks) {
    List<Mark> thinned = new ArrayList<>();
    for (Mark mark : marks) {
      thinned.add(Decimation.thin(mark, limit));
    }
    return Panel.graph(names.get(output), paths.time().axis(), Axis.linear(unit), thinned);
  }

  private static void add(
      List<Figure> figures, String name, String title, String caption, List<Panel> panels) {
    if (!panels.isEmpty()) {
      figures.add(new Figure(name, title, caption, panels.size() > 4 ? 3 : 2, panels));
    }
  }
}
