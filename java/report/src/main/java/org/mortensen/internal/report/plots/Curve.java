package org.mortensen.internal.report.plots;

import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Pen;

/** A path of the states, with the label and the pen that it has in every figure. */
record Curve(String label, Trajectory path, Pen pen) {
  static Curve estimate(Trajectory path) {
    return new Curve("estimate", path, Pen.solid(Ink.BLUE));
  }

  static Curve kalman(Trajectory path) {
    return new Curve("EKF", path, Pen.dashed(Ink.RED));
  }

  static Curve smoothed(Trajectory path) {
    return new Curve("smoothed", path, Pen.solid(Ink.GREEN).thin());
  }

  static Curve forecast(Trajectory path) {
    return new Curve("forecast", path, Pen.dashed(Ink.ORANGE));
  }

  static Curve truth(Trajectory path) {
    return new Curve("truth", path, Pen.dotted(Ink.BLACK));
  }

  Curve thin() {
    return new Curve(label, path, pen.thin());
  }

  Mark.Line overTime(double[] values) {
    return new Mark.Line(label, path.times(), values, pen);
  }

  Mark.Line overTime(int state) {
    return overTime(StatePlots.column(path.states(), state));
  }

  Mark.Line inPlane(int x, int y) {
    double[][] states = path.states();
    return new Mark.Line(label, StatePlots.column(states, x), StatePlots.column(states, y), pen);
  }

  double last(int state) {
    return path.states()[path.states().length - 1][state];
  }
}
