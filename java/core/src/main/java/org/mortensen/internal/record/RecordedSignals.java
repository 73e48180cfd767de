package org.mortensen.internal.record;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The signals of a table of rows. Rows outside the horizon still shape the curves within it. */
final class RecordedSignals implements Signals {
  private final Rows rows;
  private final Channels channels;
  private final Horizon horizon;
  private final RecordedInputs inputs;
  private final Curve[] outputs;
  private final double slack;
  private final double[] breakpoints;

  /** An output counts as measured up to {@code slack} past its first and last reading. */
  RecordedSignals(
      Rows rows, RecordedInputs inputs, Channels channels, Horizon horizon, double slack) {
    this.rows = rows;
    this.inputs = inputs;
    this.channels = channels;
    this.horizon = horizon;
    this.slack = slack;
    Curve.Shape shape = horizon.cubic() ? Curve.Shape.CUBIC : Curve.Shape.LINEAR;
    outputs = new Curve[horizon.continuous() ? channels.outputs().size() : 0];
    Arrays.setAll(
        outputs,
        j ->
            Curve.through(
                rows.times(), rows.outputs(), j, shape, channels.outputs().get(j).period()));
    breakpoints = findBreakpoints();
  }

  @Override
  public void inputs(double time, double[] into) {
    inputs.at(time, into);
  }

  @Override
  public double[] impulses(double time) {
    return inputs.impulses(time);
  }

  @Override
  public InputHistory history(int input) {
    return inputs.history(input);
  }

  @Override
  public double[] laterBreakpoints() {
    return Readings.distinct(inputs.corners().filter(t -> t >= end() - slack).toArray());
  }

  private double end() {
    return horizon.end().orElse(rows.times()[rows.times().length - 1]);
  }

  @Override
  public void outputs(double time, double[] into) {
    if (!horizon.continuous()) {
      Arrays.fill(into, 0, channels.outputs().size(), Double.NaN);
    }
    for (int j = 0; j < outputs.length; j++) {
      Curve y = outputs[j];
      boolean measured = y.size() > 1 && time >= y.first() - slack && time <= y.last() + slack;
      into[j] = measured ? y.at(time) : Double.NaN;
    }
  }

  @Override
  public double[] breakpoints() {
    return breakpoints;
  }

  @Override
  public String fingerprint() {
    Digest digest = new Digest("recorded signals 1");
    digest.add(horizon.continuous() ? 1 : 0).add(horizon.cubic() ? 1 : 0);
    digest.add(channels.outputs().stream().mapToDouble(Channels.Output::period).toArray());
    channels.inputs().forEach(input -> digest.add(input.linearHold() ? 1 : 0));
    if (!channels.experiment().delays().isEmpty()) {
      digest.add(channels.experiment().delays().known());
    }
    digest.add(rows.times()).add(rows.scatter());
    for (int k = 0; k < rows.times().length; k++) {
      digest.add(rows.outputs()[k]).add(rows.inputs()[k]);
      for (int count : rows.counts()[k]) {
        digest.add(count);
      }
    }
    return digest.hex();
  }

  private double[] findBreakpoints() {
    double start = horizon.start().orElse(rows.times()[0]);
    double end = end();
    DoubleStream corners =
        DoubleStream.concat(inputs.corners(), Stream.of(outputs).flatMapToDouble(Curve::corners));
    DoubleStream ends =
        Stream.of(outputs)
            .filter(y -> y.size() > 1)
            .flatMapToDouble(y -> DoubleStream.of(y.first(), y.last()));
    return Readings.distinct(
        DoubleStream.concat(corners, ends)
            .filter(t -> t > start + slack && t < end - slack)
            .toArray());
  }
}
