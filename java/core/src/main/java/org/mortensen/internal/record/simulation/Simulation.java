package org.mortensen.internal.record.simulation;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import org.mortensen.internal.model.Delays;
import org.mortensen.internal.model.Experiment;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.record.Channels;
import org.mortensen.internal.record.Horizon;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Readings;
import org.mortensen.internal.record.Rows;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.record.Trajectory;

/** Runs a {@link Scenario}, and returns its record with the true states. */
public final class Simulation {
  private static final double[] NO_STATES = {};

  private Simulation() {}

  /** Returns a record that is known at all times, with rows at the given ones. */
  public static Measurements continuous(Scenario scenario, Channels channels, double[] times) {
    double start = times[0];
    double end = times[times.length - 1];
    Variables variables = scenario.model().variables();
    Randomness random = scenario.randomness();
    DoubleFunction<double[]> inputs = time -> scenario.inputs().at(time, NO_STATES);
    Plant plant =
        new Plant(
            scenario,
            inputs,
            random.smooth(Randomness.Stream.DISTURBANCES, variables, start, end),
            random.smooth(Randomness.Stream.NOISE, variables, start, end));
    double[] breakpoints =
        Breakpoints.union(
            scenario.model().breakpoints(start, end),
            scenario.disturbances().breakpoints(start, end),
            scenario.noise().breakpoints(start, end),
            scenario.inputs().breakpoints(start, end));
    TruePath path = TruePath.of(plant, times, breakpoints, true);
    double[][] states = path.states();
    Rows rows = rows(plant, channels, times, states, inputs);
    double[] joints = Breakpoints.union(new double[] {start, end}, breakpoints);
    DoubleFunction<double[]> outputs =
        time -> plant.measure(time, path.between().orElseThrow().apply(time));
    double[] floor = Arrays.stream(variables.outputStd()).map(std -> 1e-3 * std).toArray();
    Signals signals =
        new TabulatedSignals(
            new ChebyshevTable(
                inputs,
                joints,
                sizes(rows.inputs(), new double[variables.inputs().size()]),
                scenario.source()),
            new ChebyshevTable(outputs, joints, sizes(rows.outputs(), floor), scenario.source()),
            breakpoints,
            () -> fingerprint(scenario, start, end));
    return new Measurements(true, start, times, signals, rows, truth(times, states));
  }

  /**
   * Returns a record with rows at evenly spaced times. The plant sees its inputs as the rows hold
   * them, so that the model fits the record exactly.
   */
  public static Measurements discrete(Scenario scenario, Channels channels, double[] times) {
    double start = times[0];
    double end = times[times.length - 1];
    Variables variables = scenario.model().variables();
    Randomness random = scenario.randomness();
    double[][] blank = new double[times.length][];
    Arrays.fill(blank, new double[variables.outputs().size()]);
    Experiment experiment = channels.experiment();
    Delays truly =
        experiment.delays().at(scenario.start().at(start, NO_STATES), variables.inputs().size());
    Channels plants = new Channels(channels.outputs(), channels.inputs(), experiment.with(truly));
    Signals held = read(scenario, plants, times, blank).signals();
    Plant plant =
        new Plant(
            scenario,
            time -> {
              double[] inputs = new double[variables.inputs().size()];
              held.inputs(time, inputs);
              return inputs;
            },
            random.byRow(Randomness.Stream.DISTURBANCES, variables, times),
            random.byRow(Randomness.Stream.NOISE, variables, times));
    boolean stepwise = random.disturbances() > 0 || !variables.inputs().isEmpty();
    double[] breakpoints =
        Breakpoints.union(
            stepwise ? times : new double[0],
            held.breakpoints(),
            scenario.model().breakpoints(start, end),
            scenario.disturbances().breakpoints(start, end));
    double[][] states = TruePath.of(plant, times, breakpoints, false).states();
    double[][] outputs = new double[times.length][];
    Arrays.setAll(outputs, k -> plant.measure(times[k], states[k]));
    Measurements record = read(scenario, channels, times, outputs);
    return new Measurements(
        false, start, times, record.signals(), record.rows(), truth(times, states));
  }

  private static Measurements read(
      Scenario scenario, Channels channels, double[] times, double[][] outputs) {
    Readings readings = new Readings(channels);
    for (int k = 0; k < times.length; k++) {
      readings.add(times[k], outputs[k], scenario.inputs().at(times[k], NO_STATES));
    }
    return readings.measurements(Horizon.ALL_ROWS, scenario.source());
  }

  private static Rows rows(
      Plant plant,
      Channels channels,
      double[] times,
      double[][] states,
      DoubleFunction<double[]> inputs) {
    double[][] outputs = new double[times.length][];
    Arrays.setAll(outputs, k -> plant.measure(times[k], states[k]));
    int[] once = new int[channels.outputs().size()];
    Arrays.fill(once, 1);
    int[][] counts = new int[times.length][];
    Arrays.fill(counts, once);
    boolean[] linear = new boolean[channels.inputs().size()];
    for (int j = 0; j < linear.length; j++) {
      linear[j] = channels.inputs().get(j).linearHold();
    }
    double[][] known = Arrays.stream(times).mapToObj(inputs).toArray(double[][]::new);
    return new Rows(times, outputs, counts, known, linear, new double[times.length]);
  }

  /** Returns each column's largest size, at least its floor, or 1 for a column of zeros. */
  private static double[] sizes(double[][] rows, double[] floor) {
    double[] sizes = floor.clone();
    for (double[] row : rows) {
      Arrays.setAll(sizes, c -> Math.max(sizes[c], Math.abs(row[c])));
    }
    Arrays.setAll(sizes, c -> sizes[c] == 0 ? 1 : sizes[c]);
    return sizes;
  }

  private static Optional<Trajectory> truth(double[] times, double[][] states) {
    return Optional.of(new Trajectory(times, states, Optional.empty()));
  }

  private static String fingerprint(Scenario scenario, double start, double end) {
    Randomness random = scenario.randomness();
    double[] numbers = {
      start, end, random.seed(), random.noise(), random.disturbances(), random.modes()
    };
    return scenario.model().fingerprint()
        + scenario.start().fingerprint(numbers)
        + scenario.disturbances().fingerprint()
        + scenario.noise().fingerprint()
        + scenario.inputs().fingerprint();
  }

  private record TabulatedSignals(
      ChebyshevTable known, ChebyshevTable measured, double[] breakpoints, Supplier<String> hash)
      implements Signals {
    @Override
    public void inputs(double time, double[] into) {
      known.at(time, into);
    }

    @Override
    public void outputs(double time, double[] into) {
      measured.at(time, into);
    }

    @Override
    public String fingerprint() {
      return hash.get();
    }
  }
}
