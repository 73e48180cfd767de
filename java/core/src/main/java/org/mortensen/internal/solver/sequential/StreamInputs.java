package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Experiment;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.InputHistory;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.transition.Interval;
import org.mortensen.run.BadInputException;

/** Turns the inputs of one run's rows into intervals, as they arrive. Not thread-safe. */
final class StreamInputs {
  private final Model model;
  private final Experiment experiment;
  private final boolean[] linear;

  /** For each input with a dead time its past, which a known one has already shifted. */
  private final @Nullable InputHistory[] histories;

  /** The last row's inputs, and the impulses that are still on their way. */
  private double[] last = new double[0];

  private NavigableMap<Double, double[]> due = new TreeMap<>();

  /** What {@link #commit} makes of those, and the sizes of the histories without the new row. */
  private double[] next = last;

  private NavigableMap<Double, double[]> nextDue = due;
  private final int[] sizes;

  StreamInputs(Model model, boolean[] linear) {
    this.model = model;
    this.linear = linear;
    experiment = model.variables().experiment();
    histories = new InputHistory[linear.length];
    sizes = new int[linear.length];
    for (int j = 0; j < linear.length; j++) {
      boolean delayed = experiment.delays().known(j) > 0 || experiment.delays().isEstimated(j);
      histories[j] = delayed && !experiment.impulses().get(j) ? new InputHistory(linear[j]) : null;
    }
  }

  /** Returns a row's inputs, with each gap filled by the last value, or an impulse's by 0. */
  double[] filled(double time, double[] inputs) {
    double[] filled = inputs.clone();
    for (int j = 0; j < filled.length; j++) {
      boolean impulse = experiment.impulses().get(j);
      if (Double.isNaN(filled[j]) && last.length == 0 && !impulse) {
        throw new BadInputException(
            "the first row, at t = %s, has no value for the input %s: a stream must start with all its inputs"
                .formatted(Warnings.number(time, 15), model.variables().inputs().get(j)));
      }
      filled[j] = !Double.isNaN(filled[j]) ? filled[j] : impulse ? 0 : last[j];
    }
    return filled;
  }

  /** Returns the way to a row with filled inputs. Nothing lasts unless {@link #commit} follows. */
  List<Interval> intervals(double from, Row row) {
    double time = row.time();
    take(time, row.inputs());
    Ramp ramp = new Ramp(from, time, last.length == 0 ? next : last, next);
    List<Interval> intervals = new ArrayList<>(1);
    double start = from;
    for (double cut : cuts(from, time)) {
      Row blank = seen(row.blankAt(cut), ramp);
      Interval.append(
          intervals, start, ramp, blank, nextDue.getOrDefault(cut, Signals.NO_IMPULSES));
      start = cut;
    }
    double[] amounts = nextDue.isEmpty() ? null : nextDue.get(time);
    Interval.append(
        intervals, start, ramp, seen(row, ramp), amounts == null ? Signals.NO_IMPULSES : amounts);
    return intervals;
  }

  private void take(double time, double[] inputs) {
    // A row's time plus a dead time may miss a later row's by rounding alone.
    double slack = 16 * Math.ulp(time);
    next = inputs.clone();
    nextDue = experiment.impulses().isEmpty() ? due : new TreeMap<>();
    due.forEach((at, amounts) -> add(Math.abs(at - time) <= slack ? time : at, amounts));
    for (int j = 0; j < next.length; j++) {
      InputHistory history = histories[j];
      if (history != null) {
        history.truncate(sizes[j]);
        history.add(time + experiment.delays().known(j), next[j]);
        history.snap(time, slack);
      } else if (experiment.impulses().get(j) && next[j] != 0) {
        double[] amounts = new double[next.length];
        amounts[j] = next[j];
        add(time + experiment.delays().known(j), amounts);
        next[j] = 0;
      }
    }
  }

  private void add(double time, double[] amounts) {
    double[] sum = nextDue.computeIfAbsent(time, unused -> new double[amounts.length]);
    Arrays.setAll(sum, j -> sum[j] + amounts[j]);
  }

  /** Returns the times strictly between two rows at which the model or an input is not smooth. */
  private Iterable<Double> cuts(double from, double to) {
    double[] jumps = model.breakpoints(from, to);
    if (jumps.length == 0 && experiment.delays().isEmpty()) {
      return List.of();
    }
    TreeSet<Double> cuts = new TreeSet<>(nextDue.keySet());
    Arrays.stream(jumps).forEach(cuts::add);
    for (int j = 0; j < histories.length; j++) {
      InputHistory history = histories[j];
      if (history != null && !experiment.delays().isEstimated(j)) {
        history.knots(from, to, (time, jump, bend) -> cuts.add(time));
      }
    }
    return cuts.subSet(from, false, to, false);
  }

  /** Returns a row with the inputs that hold from its time on. */
  private Row seen(Row row, Ramp ramp) {
    double[] inputs = new double[next.length];
    ramp.inputs(row.time(), inputs);
    for (int j = 0; row.time() == ramp.end && j < inputs.length; j++) {
      inputs[j] = histories[j] == null ? next[j] : inputs[j];
    }
    return new Row(row.time(), row.readings(), row.std(), inputs, Row.UNWANTED);
  }

  /** Keeps the row that was last made into intervals. */
  void commit(double time) {
    last = next;
    due = nextDue;
    if (!due.isEmpty()) {
      due.headMap(time, true).clear();
    }
    for (int j = 0; j < histories.length; j++) {
      InputHistory history = histories[j];
      if (history != null) {
        history.bound();
        sizes[j] = history.size();
      }
    }
  }

  /** The inputs from one row to the next. */
  private final class Ramp implements Interval.Forcing {
    private final double start;
    private final double end;
    private final double[] before;
    private final double[] after;

    Ramp(double start, double end, double[] before, double[] after) {
      this.start = start;
      this.end = end;
      this.before = before;
      this.after = after;
    }

    @Override
    public void inputs(double time, double[] into) {
      double fraction = end > start ? (time - start) / (end - start) : 0;
      for (int j = 0; j < before.length; j++) {
        InputHistory history = histories[j];
        double own = linear[j] ? before[j] + fraction * (after[j] - before[j]) : before[j];
        into[j] = history == null ? own : history.at(time);
      }
    }

    @Override
    public void outputs(double time, double[] into) {
      Arrays.fill(into, Double.NaN);
    }

    @Override
    public InputHistory history(int input) {
      return Objects.requireNonNull(histories[input]);
    }
  }
}
