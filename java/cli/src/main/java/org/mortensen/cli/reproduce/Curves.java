package org.mortensen.cli.reproduce;

import java.util.Arrays;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Pen;

/** Lines from the columns of a table of states. */
final class Curves {
  private Curves() {}

  static double[] column(double[][] rows, int index) {
    return Arrays.stream(rows).mapToDouble(row -> row[index]).toArray();
  }

  /** Returns the path of two columns in their plane. */
  static Mark.Line track(String label, double[][] rows, int across, int up, Pen pen) {
    return new Mark.Line(label, column(rows, across), column(rows, up), pen);
  }

  static Mark.Line overTime(String label, Trajectory path, int state, Pen pen) {
    return new Mark.Line(label, path.times(), column(path.states(), state), pen);
  }
}
