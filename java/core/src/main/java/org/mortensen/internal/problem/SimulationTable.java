package org.mortensen.internal.problem;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashSet;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Supplier;
import org.mortensen.internal.model.Experiment;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.model.VectorFunction;
import org.mortensen.internal.model.expression.Context;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.internal.model.expression.Role;
import org.mortensen.internal.record.Horizon;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.csv.DataLayout;
import org.mortensen.internal.record.simulation.Randomness;
import org.mortensen.internal.record.simulation.Scenario;
import org.mortensen.internal.record.simulation.Simulation;

/** Reads {@code [simulation]}. What only a run needs is checked when the record is asked for. */
final class SimulationTable implements Supplier<Measurements> {
  private static final int DEFAULT_MODES = 20;
  private static final int MOST_MODES = 2000;
  private static final long MOST_VALUES = 50_000_000;

  private final Table root;
  private final Table table;
  private final DataLayout layout;
  private final Scenario scenario;

  SimulationTable(Table root, String source, Model model, DataLayout layout, TablesByName names) {
    this.root = root;
    this.layout = layout;
    table = root.table("simulation");
    table.allowOnly(
        "start",
        "disturbances",
        "noise",
        "inputs",
        "seed",
        "random_noise",
        "random_disturbances",
        "random_modes");
    double[] mean = model.variables().mean();
    scenario =
        new Scenario(
            source,
            model,
            names.compile(table, "start", Role.STATE, Context.CONSTANT, mean),
            signal(names, "disturbances", Role.DISTURBANCE, model.disturbances()),
            signal(names, "noise", Role.OUTPUT, model.outputs()),
            signal(names, "inputs", Role.INPUT, model.inputs()),
            randomness());
  }

  @Override
  public Measurements get() {
    Horizon horizon = layout.horizon();
    Table time = root.table("time");
    double start = horizon.start().orElse(0);
    double end =
        horizon
            .end()
            .orElseThrow(
                () -> time.error("end", "a simulation needs an end. Add [time] with end = ..."));
    if (!(end - start > 1e-9 * Math.abs(start)) || Double.isInfinite(end - start)) {
      throw time.error("end", "this must be clearly after the start, " + Numerals.of(start));
    }
    checkNames();
    checkInputs();
    double[] times = times(start, end);
    return horizon.continuous()
        ? Simulation.continuous(scenario, layout.channels(), times)
        : Simulation.discrete(scenario, layout.channels(), times);
  }

  private double[] times(double start, double end) {
    Horizon horizon = layout.horizon();
    OptionalDouble step = horizon.continuous() ? OptionalDouble.empty() : layout.clock().step();
    double rows =
        step.isPresent()
            ? Math.floor((end - start) / step.getAsDouble() + 1e-9) + 1
            : horizon.points();
    Model model = scenario.model();
    if (rows * (model.states() + model.outputs() + model.disturbances() + 8) > MOST_VALUES) {
      String cause = "the simulation's " + Numerals.of(rows) + " rows pass the limit on its size. ";
      throw root.table("time")
          .error("end", cause + "Shorten it, or use fewer points or a longer step");
    }
    if (rows < 2) {
      throw root.table("data").error("step", "this is longer than the simulation. Shorten it");
    }
    if (step.isEmpty()) {
      return horizon.outputTimes(start, end);
    }
    // In decimal arithmetic, the third step of 0.1 is 0.3.
    var first = BigDecimal.valueOf(start);
    var length = BigDecimal.valueOf(step.getAsDouble());
    double[] times = new double[(int) rows];
    Arrays.setAll(times, k -> first.add(length.multiply(BigDecimal.valueOf(k))).doubleValue());
    return times;
  }

  private void checkInputs() {
    Experiment experiment = layout.channels().experiment();
    boolean delayed = layout.horizon().continuous() && !experiment.delays().isEmpty();
    if (delayed || !experiment.impulses().isEmpty()) {
      throw table.error(
          "inputs",
          (delayed ? "a continuous simulation has no delays" : "a simulation has no impulses")
              + ". Write what they do into the expression of t here, in a copy of the problem without that key");
    }
  }

  private void checkNames() {
    Variables variables = scenario.model().variables();
    if (!variables.inputs().isEmpty() && !table.has("inputs")) {
      throw table.error(
          "inputs",
          "a simulation needs the inputs as expressions of t. Add inputs = { "
              + variables.inputs().get(0)
              + " = \"...\" } to [simulation]");
    }
    Set<String> others = new HashSet<>(variables.states());
    others.addAll(variables.inputs());
    for (String output : variables.outputs()) {
      if (others.contains(output)) {
        throw root.table("outputs")
            .error(
                output,
                "a state or an input has this name too, and a simulated record has a column for"
                    + " each. Rename the output");
      }
    }
  }

  private VectorFunction signal(TablesByName names, String key, Role role, int size) {
    return names.compile(table, key, role, Context.TIME, new double[size]);
  }

  private Randomness randomness() {
    OptionalInt seed = table.integer("seed", 0, Integer.MAX_VALUE);
    double noise = share("random_noise", seed.isPresent() ? 1 : 0);
    double disturbances = share("random_disturbances", 0);
    if (seed.isEmpty() && noise + disturbances > 0) {
      throw table.error("seed", "random signals need a seed. Add seed = 1 to [simulation]");
    }
    int modes = table.integer("random_modes", 1, MOST_MODES).orElse(DEFAULT_MODES);
    return new Randomness(seed.orElse(0), noise, disturbances, modes);
  }

  /** Reads a multiple of the std, for which true is 1 and false is 0. */
  private double share(String key, double fallback) {
    if (table.isFlag(key)) {
      return table.flag(key).orElseThrow() ? 1 : 0;
    }
    double share = table.number(key).orElse(fallback);
    if (share < 0) {
      throw table.error(key, "this is a multiple of the std, so it must be 0 or more");
    }
    return share;
  }
}
