package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Rows;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.solver.cost.Misfit;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.transition.Interval;

/** A record cut into intervals: at its rows, its breakpoints, its output times and any others. */
final class Timeline {
  private final Model model;
  private final double[] unread;
  private final double[] std;
  private final Measurements measurements;
  private final double[] ends;
  private final Interval.Forcing forcing;

  /** Cuts the record from its start to the last of the wanted times, which are all ends. */
  Timeline(Model model, Measurements measurements, double[] wanted) {
    this.model = model;
    unread = new double[model.outputs()];
    Arrays.fill(unread, Double.NaN);
    std = model.variables().outputStd();
    this.measurements = measurements;
    Signals signals = measurements.signals();
    double start = measurements.start();
    double last = Arrays.stream(wanted).max().orElse(start);
    double[] data = measurements.continuous() ? new double[0] : measurements.rows().times();
    double[] breakpoints = signals.breakpoints();
    ends = merge(start, last, wanted, data, breakpoints);
    forcing =
        new Interval.Forcing() {
          @Override
          public void inputs(double time, double[] into) {
            signals.inputs(time, into);
          }

          @Override
          public void outputs(double time, double[] into) {
            signals.outputs(time, into);
          }
        };
  }

  private static double[] merge(double start, double last, double[]... lists) {
    double[] all = Arrays.stream(lists).flatMapToDouble(DoubleStream::of).toArray();
    Arrays.sort(all);
    int count = 0;
    for (double time : all) {
      if (time >= start && time <= last && (count == 0 || time > all[count - 1])) {
        all[count++] = time + 0.0;
      }
    }
    return Arrays.copyOf(all, count);
  }

  int size() {
    return ends.length;
  }

  /** Returns the interval that a wanted time ends. */
  int indexOf(double time) {
    return Arrays.binarySearch(ends, time + 0.0);
  }

  Interval interval(int index) {
    double start = index == 0 ? measurements.start() : ends[index - 1];
    double end = ends[index];
    int row = rowAt(index);
    if (row < 0) {
      double[] inputs = new double[model.inputs()];
      forcing.inputs(end, inputs);
      return new Interval(start, forcing, new Row(end, unread, std, inputs));
    }
    Rows rows = measurements.rows();
    double[] fused = std;
    for (int j = 0; j < std.length; j++) {
      if (rows.counts()[row][j] > 1) {
        fused = fused == std ? fused.clone() : fused;
        fused[j] /= Math.sqrt(rows.counts()[row][j]);
      }
    }
    return new Interval(
        start, forcing, new Row(end, rows.outputs()[row], fused, rows.inputs()[row]));
  }

  /** Returns the part of V that fusing repeated readings set aside, in the first intervals. */
  double scatter(int count) {
    double sum = 0;
    for (int index = 0; index < count; index++) {
      int row = rowAt(index);
      sum += row < 0 ? 0 : measurements.rows().scatter()[row];
    }
    return sum;
  }

  /** Returns the sum of the logarithms of all the readings' normalising constants. */
  double normalisers() {
    double[] each = Misfit.logNormalisers(model.variables());
    double sum = 0;
    for (int index = 0; index < size(); index++) {
      int row = rowAt(index);
      for (int j = 0; row >= 0 && j < each.length; j++) {
        sum +=
            Double.isNaN(measurements.rows().outputs()[row][j])
                ? 0
                : measurements.rows().counts()[row][j] * each[j];
      }
    }
    return sum;
  }

  private int rowAt(int index) {
    double[] times = measurements.rows().times();
    if (measurements.continuous()) {
      return -1;
    }
    if (index < times.length && times[index] == ends[index]) {
      return index;
    }
    int found = Arrays.binarySearch(times, ends[index]);
    return found >= 0 || ends[index] != 0 ? found : Arrays.binarySearch(times, -0.0);
  }
}
