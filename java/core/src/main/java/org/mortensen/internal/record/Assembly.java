package org.mortensen.internal.record;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mortensen.run.BadInputException;

/** Makes a record of readings: fills the inputs' gaps, cuts the horizon and checks what is left. */
final class Assembly {
  /** A row this many mean steps outside the horizon is off by rounding, and counts as inside. */
  private static final double ROUNDING = 1e-9;

  /** A continuous output without data for this many usual steps gets a warning. */
  private static final int LONG_GAP = 20;

  private final Channels channels;
  private final Horizon horizon;
  private final String source;
  private final List<String> warnings;

  Assembly(Channels channels, Horizon horizon, String source, List<String> warnings) {
    this.channels = channels;
    this.horizon = horizon;
    this.source = source;
    this.warnings = new ArrayList<>(warnings);
  }

  Measurements of(Readings readings) {
    Fusion fusion = new Fusion(channels, readings);
    Rows all = fusion.withInputs(this::warn);
    double first = all.times()[0];
    double last = all.times()[all.times().length - 1];
    if (!Double.isFinite(last - first)) {
      throw refusal("the times are too far apart to subtract. Check the time column.");
    }
    double slack =
        Math.max(
            ROUNDING * (last - first) / all.times().length,
            4 * Math.ulp(Math.max(Math.abs(first), Math.abs(last))));
    double start = horizon.start().orElse(first);
    double end = horizon.end().orElse(last);
    RecordedInputs inputs = new RecordedInputs(all, channels, slack);
    IntStream.range(0, channels.inputs().size()).forEach(j -> fillInput(all, j, start));
    fusion.addOutputs(this::refusal);
    Rows rows = cut(all, start - slack, end + slack);
    if (rows.times().length == 0 || (horizon.continuous() && !(start < end))) {
      throw refusal(
          "the rows run from t = %s to %s, which leaves %s from %s to %s. Check the time column, and start and end in [time]."
              .formatted(
                  first, last, rows.times().length == 0 ? "none" : "no interval", start, end));
    }
    if (end > last + slack) {
      warn(
          "the last row is at t = %s, before the end at %s. %s"
              .formatted(
                  last,
                  end,
                  horizon.continuous()
                      ? "From there on the estimate is a forecast."
                      : "For a forecast, set forecast in [time]."));
    }
    checkOutputs(horizon.continuous() ? all : rows);
    return new Measurements(
        horizon.continuous(),
        horizon.continuous() ? start : Math.min(start, rows.times()[0]),
        horizon.continuous() ? horizon.outputTimes(start, end) : rows.times(),
        new RecordedSignals(all, inputs, channels, horizon, slack),
        rows,
        Optional.empty(),
        List.copyOf(warnings));
  }

  /** Writes an input's values into the rows that lack one. */
  private void fillInput(Rows rows, int j, double start) {
    Channels.Input input = channels.inputs().get(j);
    Curve.Shape shape = input.linearHold() ? Curve.Shape.LINEAR : Curve.Shape.HELD;
    boolean impulse = channels.experiment().impulses().get(j);
    Curve curve = impulse ? Curve.ZERO : Curve.through(rows.times(), rows.inputs(), j, shape, 0);
    if (curve.size() == 0) {
      throw refusal(
          "the column \"%s\" of the input %s is empty. Give it a value, or name another column in [inputs]."
              .formatted(input.column(), input.name()));
    }
    if (!impulse && curve.first() > Math.max(start, rows.times()[0])) {
      warn(
          "the input %s has no value before t = %s. Its first value is used there."
              .formatted(input.name(), curve.first()));
    }
    double[][] table = rows.inputs();
    for (int k = 0; k < table.length; k++) {
      if (Double.isNaN(table[k][j])) {
        table[k] = table[k].clone();
        table[k][j] = curve.at(rows.times()[k]);
      }
    }
  }

  private static Rows cut(Rows rows, double start, double end) {
    int from = (int) Arrays.stream(rows.times()).filter(t -> t < start).count();
    int to = Math.max(from, (int) Arrays.stream(rows.times()).filter(t -> t <= end).count());
    return to - from == rows.times().length ? rows : rows.slice(from, to);
  }

  private void checkOutputs(Rows rows) {
    List<String> unused = new ArrayList<>();
    for (int j = 0; j < channels.outputs().size(); j++) {
      int channel = j;
      double[] times =
          IntStream.range(0, rows.times().length)
              .filter(k -> rows.counts()[k][channel] > 0)
              .mapToDouble(k -> rows.times()[k])
              .toArray();
      if (times.length < (horizon.continuous() ? 2 : 1)) {
        unused.add('"' + channels.outputs().get(j).column() + '"');
      } else if (horizon.continuous()) {
        checkGaps(times, channels.outputs().get(j).name());
      }
    }
    if (unused.isEmpty()) {
      return;
    }
    String cause =
        "there are %s readings in the column %s"
            .formatted(horizon.continuous() ? "fewer than two" : "no", String.join(", ", unused));
    if (unused.size() == channels.outputs().size()) {
      throw refusal(cause + ". Check the columns in [outputs], and start and end in [time].");
    }
    warn(cause + ", so the estimate rests on the other outputs.");
  }

  private void checkGaps(double[] times, String output) {
    double[] steps = new double[times.length - 1];
    int longest = 0;
    for (int k = 0; k < steps.length; k++) {
      steps[k] = times[k + 1] - times[k];
      longest = steps[k] > steps[longest] ? k : longest;
    }
    Arrays.sort(steps);
    if (steps[steps.length - 1] > LONG_GAP * steps[steps.length / 2]) {
      warn(
          "the output %s has no reading between t = %s and %s, and the interpolated values count as measured. Set sampling = \"discrete\" in [data] to leave the gap empty."
              .formatted(output, times[longest], times[longest + 1]));
    }
  }

  private void warn(String warning) {
    warnings.add(source + ": " + warning);
  }

  private BadInputException refusal(String cause) {
    return new BadInputException(source + ": " + cause);
  }
}
