package org.mortensen.internal.record;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Experiment;

/** The inputs of a table of rows as the model sees them: delayed, and with the impulses apart. */
final class RecordedInputs {
  private final Curve[] curves;
  private final Map<Double, double[]> impulses = new HashMap<>();
  private final Map<Integer, InputHistory> histories = new HashMap<>();

  /**
   * Takes rows whose inputs may have gaps, and none of which is empty throughout.
   *
   * @param slack a delayed time this near a row's is that row's
   */
  RecordedInputs(Rows rows, Channels channels, double slack) {
    Experiment experiment = channels.experiment();
    curves = new Curve[channels.inputs().size()];
    for (int j = 0; j < curves.length; j++) {
      double[] times = delayed(rows.times(), experiment.delays().known(j), slack);
      boolean linear = channels.inputs().get(j).linearHold();
      if (experiment.impulses().get(j)) {
        curves[j] = Curve.ZERO;
        addImpulses(times, rows.inputs(), j);
        continue;
      }
      curves[j] =
          Curve.through(times, rows.inputs(), j, linear ? Curve.Shape.LINEAR : Curve.Shape.HELD, 0);
      if (experiment.delays().isEstimated(j)) {
        histories.put(j, curves[j].history());
      }
    }
  }

  private static double[] delayed(double[] times, double delay, double slack) {
    if (delay == 0) {
      return times;
    }
    double[] later = new double[times.length];
    for (int k = 0; k < times.length; k++) {
      later[k] = times[k] + delay;
      int found = Arrays.binarySearch(times, later[k] - slack);
      int next = found >= 0 ? found : -found - 1;
      later[k] = next < times.length && times[next] <= later[k] + slack ? times[next] : later[k];
    }
    return later;
  }

  private void addImpulses(double[] times, double[][] table, int input) {
    for (int k = 0; k < times.length; k++) {
      double amount = table[k][input];
      if (amount != 0 && !Double.isNaN(amount)) {
        impulses.computeIfAbsent(times[k], time -> new double[curves.length])[input] += amount;
      }
    }
  }

  void at(double time, double[] into) {
    for (int j = 0; j < curves.length; j++) {
      into[j] = curves[j].at(time);
    }
  }

  double[] impulses(double time) {
    return impulses.isEmpty()
        ? Signals.NO_IMPULSES
        : impulses.getOrDefault(time, Signals.NO_IMPULSES);
  }

  InputHistory history(int input) {
    return Objects.requireNonNull(histories.get(input));
  }

  /** Returns the times of the impulses, jumps and corners. An estimated dead time moves its own. */
  DoubleStream corners() {
    return DoubleStream.concat(
        impulses.keySet().stream().mapToDouble(Double::doubleValue),
        IntStream.range(0, curves.length)
            .filter(j -> !histories.containsKey(j))
            .mapToObj(j -> curves[j])
            .flatMapToDouble(Curve::corners));
  }
}
