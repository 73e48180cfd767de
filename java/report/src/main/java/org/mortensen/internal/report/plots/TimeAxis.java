package org.mortensen.internal.report.plots;

import java.util.List;
import java.util.StringJoiner;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Run;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.Digits;
import org.mortensen.internal.report.figure.Axis;

/** The time along which a record is drawn. Several runs follow each other, with a gap between. */
final class TimeAxis {
  private static final double GAP = 0.05;
  private static final int MOST_NAMED = 12;

  private final List<Run> runs;
  private final double[] times;

  /** What is added to each run's own clock. */
  private final double[] shifts;

  TimeAxis(Measurements record) {
    runs = record.runs();
    times = record.outputTimes().clone();
    shifts = new double[Math.max(1, runs.size())];
    double free = times[0];
    for (int k = 0, row = 0; k < runs.size(); k++) {
      double[] own = runs.get(k).measurements().outputTimes();
      shifts[k] = free - own[0];
      for (double time : own) {
        times[row++] = time + shifts[k];
      }
      double length = own[own.length - 1] - own[0];
      free = times[row - 1] + (length > 0 ? GAP * length : 1);
    }
  }

  Axis axis() {
    return Axis.linear(runs.size() > 1 ? "t, run after run" : "t");
  }

  /** Returns a path at the output times as it is drawn. */
  Trajectory place(Trajectory path) {
    return runs.isEmpty() ? path : new Trajectory(times, path.states(), path.std());
  }

  /** Returns a path on the last run's clock as it is drawn. */
  Trajectory placeAfter(Trajectory path) {
    double[] later = path.times().clone();
    for (int k = 0; k < later.length; k++) {
      later[k] += shifts[shifts.length - 1];
    }
    return new Trajectory(later, path.states(), path.std());
  }

  /** Returns a sentence that says where the runs are, or nothing. */
  String caption() {
    StringJoiner words =
        new StringJoiner(
            ", ", " The runs begin at: ", runs.size() > MOST_NAMED ? ", and so on." : ".");
    for (int k = 0; k < Math.min(MOST_NAMED, runs.size()); k++) {
      double first = runs.get(k).measurements().outputTimes()[0] + shifts[k];
      words.add(Digits.significant(first, 4) + " for \"" + runs.get(k).name() + "\"");
    }
    return words.setEmptyValue("").toString();
  }
}
