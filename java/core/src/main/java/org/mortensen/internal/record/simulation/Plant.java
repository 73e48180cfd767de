package org.mortensen.internal.record.simulation;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleFunction;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.model.Spreads;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.run.BadInputException;

/** The true system of a scenario: the model, driven by its disturbances and inputs. */
final class Plant {
  private static final double[] NO_STATES = {};

  private final Scenario scenario;
  private final Model model;
  private final Evaluator evaluator;
  private final DoubleFunction<double[]> inputs;
  private final Randomness.Signal randomDisturbances;
  private final Randomness.Signal randomNoise;

  Plant(
      Scenario scenario,
      DoubleFunction<double[]> inputs,
      Randomness.Signal randomDisturbances,
      Randomness.Signal randomNoise) {
    this.scenario = scenario;
    this.inputs = inputs;
    this.randomDisturbances = randomDisturbances;
    this.randomNoise = randomNoise;
    model = scenario.model();
    evaluator = model.evaluator(1);
  }

  Scenario scenario() {
    return scenario;
  }

  /** Returns the rates, which may be NaN. */
  double[] rate(double time, double[] state) {
    evaluate(time, state, Order.VALUES);
    double[] rate = new double[state.length];
    for (int i = 0; i < rate.length; i++) {
      rate[i] = evaluator.values()[i][0];
    }
    return rate;
  }

  /** Returns the rates' derivative by the states, with 0 for an entry that is not finite. */
  double[][] jacobian(double time, double[] state) {
    evaluate(time, state, Order.JACOBIAN);
    double[][] dense = new double[state.length][state.length];
    SparsityPattern pattern = model.jacobianPattern();
    for (int k = 0; k < pattern.size(); k++) {
      double entry = evaluator.jacobian()[k][0];
      if (Math.max(pattern.rows()[k], pattern.columns()[k]) < state.length
          && Double.isFinite(entry)) {
        dense[pattern.rows()[k]][pattern.columns()[k]] = entry;
      }
    }
    return dense;
  }

  /** Returns what the sensors read. */
  double[] measure(double time, double[] state) {
    evaluate(time, state, Order.VALUES);
    double[] outputs = scenario.noise().at(time, NO_STATES);
    double[] noise = new double[outputs.length];
    double[] factors = new double[outputs.length];
    randomNoise.add(time, noise);
    Spreads spreads = model.variables().experiment().spreads();
    spreads.at(time, spreads.vary() ? inputs.apply(time) : NO_STATES, factors);
    for (int j = 0; j < outputs.length; j++) {
      outputs[j] += factors[j] * noise[j];
      outputs[j] += evaluator.values()[model.states() + j][0];
      if (!Double.isFinite(outputs[j])) {
        throw explain(time, state).orElseGet(() -> overflow(time));
      }
    }
    return outputs;
  }

  /** Returns the failure for the expression that is not finite at a point, if there is one. */
  Optional<BadInputException> explain(double time, double[] state) {
    return model
        .explainNonFinite(time, point(time, state), inputs.apply(time), Order.VALUES)
        .map(cause -> new BadInputException(cause + ". The simulation reaches that point"));
  }

  BadInputException overflow(double time) {
    return new BadInputException(
        scenario.source()
            + ": the simulation overflows at t = "
            + Numerals.brief(time)
            + ". Check the units of the model and of [simulation]");
  }

  private double[] point(double time, double[] state) {
    double[] disturbances = scenario.disturbances().at(time, NO_STATES);
    randomDisturbances.add(time, disturbances);
    double[] z = Arrays.copyOf(state, state.length + disturbances.length);
    System.arraycopy(disturbances, 0, z, state.length, disturbances.length);
    return z;
  }

  private void evaluate(double time, double[] state, Order order) {
    double[] z = point(time, state);
    double[] known = inputs.apply(time);
    evaluator.time()[0] = time;
    for (int i = 0; i < z.length; i++) {
      evaluator.point()[i][0] = z[i];
    }
    for (int i = 0; i < known.length; i++) {
      evaluator.inputs()[i][0] = known[i];
    }
    evaluator.evaluate(order, 1);
  }
}
