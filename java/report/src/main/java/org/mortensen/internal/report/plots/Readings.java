package org.mortensen.internal.report.plots;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Loss;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.model.Spreads;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Rows;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Pen;

/** The measured outputs, and what a path predicts for them. Arrays are [output][output time]. */
final class Readings {
  private static final int LANES = 64;
  private static final int NONE = -1;

  private final Model model;
  private final Measurements measurements;
  private final double[] times;

  /** The run of each output time, and that time on its own clock. */
  private final List<Measurements> owners;

  private final double[] clock;
  private final double[][] spreads;
  private final double[][] measured;
  private final double[][] estimated;

  /** For each output, the state that it equals, or NONE. */
  private final int[] sensedState;

  Readings(Model model, Measurements measurements, Trajectory estimate) {
    this.model = model;
    this.measurements = measurements;
    times = estimate.times();
    clock = measurements.outputTimes();
    owners =
        measurements.parts().stream()
            .flatMap(run -> Collections.nCopies(run.outputTimes().length, run).stream())
            .toList();
    measured = measure();
    spreads = spreads();
    estimated = predict(estimate);
    sensedState = new int[model.outputs()];
    Arrays.fill(sensedState, NONE);
    SparsityPattern jacobian = model.jacobianPattern();
    for (int k = 0; k < jacobian.size(); k++) {
      int output = jacobian.rows()[k] - model.states();
      if (output >= 0 && equalsState(estimated[output], estimate, jacobian.columns()[k])) {
        sensedState[output] = jacobian.columns()[k];
      }
    }
  }

  double[][] estimated() {
    return estimated;
  }

  boolean measuresState(int output) {
    return sensedState[output] != NONE;
  }

  boolean measures(int output, int state) {
    return sensedState[output] == state;
  }

  /** Returns h along a path that is given at the output times. */
  double[][] predict(Trajectory path) {
    double[][] outputs = new double[model.outputs()][times.length];
    double[] inputs = new double[model.inputs()];
    Evaluator evaluator = model.evaluator(LANES);
    for (int first = 0; first < times.length; first += LANES) {
      int count = Math.min(LANES, times.length - first);
      for (int lane = 0; lane < count; lane++) {
        evaluator.time()[lane] = clock[first + lane];
        scatter(path.states()[first + lane], evaluator.point(), lane);
        if (inputs.length > 0) {
          owners.get(first + lane).signals().inputs(clock[first + lane], inputs);
          scatter(inputs, evaluator.inputs(), lane);
        }
      }
      evaluator.evaluate(Order.VALUES, count);
      for (int output = 0; output < outputs.length; output++) {
        double[] values = evaluator.values()[model.states() + output];
        System.arraycopy(values, 0, outputs[output], first, count);
      }
    }
    return outputs;
  }

  /** Returns measured minus predicted, in units of the output's std; NaN without a reading. */
  double[] residuals(int output, double[] predicted) {
    double[] residuals = new double[times.length];
    for (int row = 0; row < times.length; row++) {
      double factor = spreads.length == 0 ? 1 : spreads[row][output];
      residuals[row] =
          difference(output, row, predicted) / (factor * model.variables().outputStd()[output]);
    }
    return residuals;
  }

  /**
   * Returns the readings that an output's loss discounts, given its predictions, as values that are
   * NaN elsewhere; nothing if there are none. They count less than half as much as a good one.
   */
  Optional<double[]> discounted(int output, double[] predicted, double[] values) {
    Loss loss = model.variables().assumptions().losses().get(output);
    double[] residuals = residuals(output, predicted);
    double[] marked = new double[times.length];
    Arrays.setAll(
        marked, row -> loss.weight(residuals[row]) < loss.weight(0) / 2 ? values[row] : Double.NaN);
    return Arrays.stream(marked).allMatch(Double::isNaN) ? Optional.empty() : Optional.of(marked);
  }

  /** Returns an output's data. An angle is moved by whole periods to lie beside the estimate. */
  Mark data(int output) {
    if (model.variables().outputPeriod()[output] == 0 && measurements.runs().isEmpty()) {
      Rows rows = measurements.rows();
      return mark("data", rows.times(), StatePlots.column(rows.outputs(), output), Ink.GREY);
    }
    double[] unwrapped = estimated[output].clone();
    for (int row = 0; row < times.length; row++) {
      unwrapped[row] += difference(output, row, estimated[output]);
    }
    return mark("data", times, unwrapped, Ink.GREY);
  }

  /** Returns the values that are not missing: dots if sampling is discrete, or else a line. */
  Mark mark(String label, double[] at, double[] values, Ink ink) {
    double[] x = new double[at.length];
    double[] y = new double[at.length];
    int count = 0;
    for (int row = 0; row < at.length; row++) {
      boolean inHorizon =
          !measurements.runs().isEmpty()
              || (at[row] >= measurements.start() && at[row] <= measurements.end());
      if (inHorizon && !Double.isNaN(values[row])) {
        x[count] = at[row];
        y[count++] = values[row];
      }
    }
    x = count == at.length ? at : Arrays.copyOf(x, count);
    y = count == at.length ? values : Arrays.copyOf(y, count);
    return measurements.continuous()
        ? new Mark.Line(label, x, y, Pen.solid(ink))
        : new Mark.Points(label, x, y, ink);
  }

  private double difference(int output, int row, double[] predicted) {
    double reading = measured[output][row];
    return Double.isNaN(reading)
        ? Double.NaN
        : model.variables().residual(output, reading, predicted[row]);
  }

  private double[][] measure() {
    double[][] values = new double[model.outputs()][times.length];
    double[] signal = new double[model.outputs()];
    Arrays.fill(signal, Double.NaN);
    for (int row = 0; row < times.length; row++) {
      Rows rows = owners.get(row).rows();
      if (measurements.continuous()) {
        owners.get(row).signals().outputs(clock[row], signal);
        scatter(signal, values, row);
      } else {
        int found = Arrays.binarySearch(rows.times(), clock[row]);
        scatter(found < 0 ? signal : rows.outputs()[found], values, row);
      }
    }
    return values;
  }

  /** Returns [output time][output]: the factors on the std; nothing if none varies. */
  private double[][] spreads() {
    Spreads varying = model.variables().experiment().spreads();
    double[][] factors = new double[varying.vary() ? times.length : 0][model.outputs()];
    double[] inputs = new double[model.inputs()];
    for (int row = 0; row < factors.length; row++) {
      owners.get(row).signals().inputs(clock[row], inputs);
      varying.at(clock[row], inputs, factors[row]);
    }
    return factors;
  }

  private static boolean equalsState(double[] values, Trajectory path, int state) {
    for (int row = 0; row < values.length; row++) {
      if (values[row] != path.states()[row][state]) {
        return false;
      }
    }
    return true;
  }

  private static void scatter(double[] components, double[][] into, int position) {
    for (int k = 0; k < components.length; k++) {
      into[k][position] = components[k];
    }
  }
}
