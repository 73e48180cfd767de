package org.mortensen.internal.report.plots;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Decimation;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;

/** The states and the parameters over time, and the states in a plane. */
final class StatePlots {

  private static final int BAND_SIGMAS = 2;
  private static final int MOST_BOLD_TRACKS = 12;

  private final Model model;
  private final List<String> names;
  private final Paths paths;
  private final Readings readings;
  private final int limit;

  /** Takes the most points that a mark may have. */
  StatePlots(Model model, Paths paths, Readings readings, int limit) {
    this.model = model;
    this.names = model.variables().states();
    this.paths = paths;
    this.readings = readings;
    this.limit = limit;
  }

  static double[] column(double[][] rows, int column) {
    double[] values = new double[rows.length];
    for (int row = 0; row < rows.length; row++) {
      values[row] = rows[row][column];
    }
    return values;
  }

  void addOverTime(List<Figure> figures) {
    addOverTime(
        figures,
        "states",
        "States",
        "The estimate at each time uses the data up to that time, and the smoothed path uses all"
            + " of it. Data appear beside a state that an output measures directly."
            + paths.time().caption(),
        0,
        movingStates());
    addOverTime(
        figures,
        "parameters",
        "Parameters",
        "Each estimated parameter as the data come in. A band that does not narrow means that the"
            + " data say little about it.",
        movingStates(),
        names.size());
  }

  /** Adds the tracks of a planar family, or else the phase plane of the first two states. */
  void addPlane(List<Figure> figures) {
    Optional<PlanarFamily> family = PlanarFamily.find(names, model.jacobianPattern());
    if (family.isPresent()) {
      String caption = "Each agent's path in the plane, to scale. A dot is its final estimate.";
      figures.add(new Figure("tracks", "Tracks", caption, 1, List.of(tracks(family.get()))));
    } else if (movingStates() >= 2) {
      String caption = "The first two states against each other. The dot is the final estimate.";
      figures.add(new Figure("phase-plane", "Phase plane", caption, 1, List.of(phasePlane())));
    }
  }

  private int movingStates() {
    return names.size() - model.variables().estimatedParameters();
  }

  private void addOverTime(
      List<Figure> figures, String name, String title, String caption, int from, int to) {
    List<Panel> panels = new ArrayList<>();
    for (int state = from; state < to; state++) {
      panels.add(overTime(state));
    }
    if (!panels.isEmpty()) {
      figures.add(new Figure(name, title, caption, panels.size() > 4 ? 3 : 2, panels));
    }
  }

  private Panel overTime(int state) {
    List<Mark> marks = new ArrayList<>();
    addBand(marks, "", paths.estimate(), Ink.BLUE, state);
    paths.smoothed().ifPresent(curve -> addBand(marks, ", smoothed", curve, Ink.GREEN, state));
    paths.forecast().ifPresent(curve -> addBand(marks, ", forecast", curve, Ink.ORANGE, state));
    for (int output = 0; output < model.outputs(); output++) {
      if (readings.measures(output, state)) {
        marks.add(Decimation.thin(readings.data(output), limit));
      }
    }
    for (Curve curve : paths.inDrawingOrder()) {
      marks.add(Decimation.thin(curve.overTime(state), limit));
    }
    return Panel.graph(names.get(state), paths.time().axis(), Axis.linear(""), marks);
  }

  private void addBand(List<Mark> marks, String whose, Curve curve, Ink ink, int state) {
    Trajectory estimate = curve.path();
    if (estimate.std().isEmpty()) {
      return;
    }
    double[][] std = estimate.std().get();
    double[] low = column(estimate.states(), state);
    double[] high = low.clone();
    for (int row = 0; row < low.length; row++) {
      low[row] -= BAND_SIGMAS * std[row][state];
      high[row] += BAND_SIGMAS * std[row][state];
    }
    String label = "± " + BAND_SIGMAS + " std" + whose;
    marks.add(Decimation.thin(new Mark.Band(label, estimate.times(), low, high, ink), limit));
  }

  private Panel phasePlane() {
    List<Mark> marks = new ArrayList<>();
    for (Curve curve : paths.inDrawingOrder()) {
      marks.add(Decimation.thin(curve.inPlane(0, 1), limit));
    }
    marks.add(finalEstimates(new int[] {0}, new int[] {1}));
    return Panel.of("", Axis.linear(names.get(0)), Axis.linear(names.get(1)), marks);
  }

  private Panel tracks(PlanarFamily family) {
    List<Mark> marks = new ArrayList<>();
    int agents = family.agents().size();
    for (Curve curve : paths.inDrawingOrder()) {
      Curve drawn = agents > MOST_BOLD_TRACKS ? curve.thin() : curve;
      for (int agent = 0; agent < agents; agent++) {
        Mark.Line track = drawn.inPlane(family.x()[agent], family.y()[agent]);
        marks.add(Decimation.thin(track.asMember("agent " + family.agents().get(agent)), limit));
      }
    }
    marks.add(finalEstimates(family.x(), family.y()));
    return Panel.of("", Axis.linear(family.xName()), Axis.linear(family.yName()), marks)
        .withEqualAspect();
  }

  private Mark finalEstimates(int[] xStates, int[] yStates) {
    double[] x = new double[xStates.length];
    double[] y = new double[yStates.length];
    for (int k = 0; k < x.length; k++) {
      x[k] = paths.estimate().last(xStates[k]);
      y[k] = paths.estimate().last(yStates[k]);
    }
    return new Mark.Points("final estimate", x, y, Ink.BLUE);
  }
}
