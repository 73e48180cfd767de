package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Rows;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.solver.cost.Misfit;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.transition.Interval;
import org.mortensen.internal.solver.transition.RecordedForcing;

/**
 * A record cut into legs: at its rows, its breakpoints and some wanted times, run after run. A leg
 * is one interval, with any restart before it and any impulse after it.
 */
final class Timeline {
  /**
   * One run.
   *
   * @param first the number of its first leg
   * @param firstWanted how many times are wanted in earlier runs
   */
  private record Part(
      Measurements record, double[] ends, double[] wanted, int first, int firstWanted) {
    /** Returns the row that ends one of its legs, or a negative number. */
    int rowAt(int leg) {
      double[] times = record.rows().times();
      if (record.continuous()) {
        return -1;
      }
      return leg < times.length && times[leg] == ends[leg] ? leg : find(times, ends[leg]);
    }
  }

  private final Model model;
  private final double[] unread;
  private final double[] std;
  private final List<Part> parts = new ArrayList<>();
  private final int[] firsts;
  private int size;

  /** Cuts a record with its output times as the wanted ones. */
  Timeline(Model model, Measurements measurements) {
    this(model, measurements, Measurements::outputTimes);
  }

  /** Cuts each run from its start to the last of its sorted wanted times. */
  Timeline(Model model, Measurements measurements, Function<Measurements, double[]> times) {
    this.model = model;
    unread = new double[model.outputs()];
    Arrays.fill(unread, Double.NaN);
    std = model.variables().outputStd();
    int count = 0;
    for (Measurements run : measurements.parts()) {
      double[] wanted = times.apply(run);
      double last = wanted.length == 0 ? run.start() : wanted[wanted.length - 1];
      double[] data = run.continuous() ? new double[0] : run.rows().times();
      double[] first =
          run.signals().impulses(run.start()).length > 0
              ? new double[] {run.start()}
              : new double[0];
      double[] ends = merge(run.start(), last, wanted, data, first, run.signals().breakpoints());
      parts.add(new Part(run, ends, wanted, size, count));
      size += ends.length;
      count += wanted.length;
    }
    firsts = parts.stream().mapToInt(Part::first).toArray();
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

  private static int find(double[] times, double time) {
    int found = Arrays.binarySearch(times, time);
    return found >= 0 || time != 0 ? found : Arrays.binarySearch(times, -0.0);
  }

  int size() {
    return size;
  }

  /** Returns the leg that a wanted time of the first run ends. */
  int indexOf(double time) {
    return Arrays.binarySearch(parts.get(0).ends, time + 0.0);
  }

  private Part partOf(int leg) {
    int found = Arrays.binarySearch(firsts, leg);
    return parts.get(found >= 0 ? found : -found - 2);
  }

  List<Interval> leg(int index) {
    Part part = partOf(index);
    int leg = index - part.first;
    Signals signals = part.record.signals();
    double start = leg == 0 ? part.record.start() : part.ends[leg - 1];
    Row row = row(part, leg);
    Interval.Forcing forcing = new RecordedForcing(signals);
    List<Interval> intervals = new ArrayList<>(1);
    if (leg == 0 && index > 0) {
      intervals.add(new Interval(start, forcing, row.blankAt(start), Interval.Kind.RESTART));
    }
    Interval.append(intervals, start, forcing, row, signals.impulses(row.time()));
    return intervals;
  }

  private Row row(Part part, int leg) {
    double time = part.ends[leg];
    double[] inputs = new double[model.inputs()];
    if (inputs.length > 0) {
      part.record.signals().inputs(time, inputs);
    }
    int wanted = find(part.wanted, time);
    int output = wanted < 0 ? Row.UNWANTED : part.firstWanted + wanted;
    int row = part.rowAt(leg);
    if (row < 0) {
      return new Row(time, unread, std, inputs, output);
    }
    Rows rows = part.record.rows();
    double[] fused = std;
    for (int j = 0; j < std.length; j++) {
      if (rows.weight(row, j) != 1) {
        fused = fused == std ? fused.clone() : fused;
        fused[j] /= Math.sqrt(rows.weight(row, j));
      }
    }
    return new Row(time, rows.outputs()[row], fused, inputs, output);
  }

  /** Returns the part of V that fusing repeated readings set aside, in the first legs. */
  double scatter(int count) {
    double sum = 0;
    for (int index = 0; index < count; index++) {
      Part part = partOf(index);
      int row = part.rowAt(index - part.first);
      sum += row < 0 ? 0 : part.record.rows().scatter()[row];
    }
    return sum;
  }

  /** Returns the sum of the logarithms of all the readings' normalising constants. */
  double normalisers() {
    Misfit misfit = new Misfit(model, 1);
    double sum = 0;
    for (Part part : parts) {
      Rows rows = part.record.rows();
      for (int leg = 0; leg < part.ends.length; leg++) {
        int row = part.rowAt(leg);
        if (row >= 0) {
          sum +=
              misfit.logNormaliser(rows.outputs()[row], rows.counts()[row]) + rows.logSpread(row);
        }
      }
    }
    return sum;
  }
}
