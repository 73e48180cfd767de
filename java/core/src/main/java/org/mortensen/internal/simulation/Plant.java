package org.mortensen.internal.simulation;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.expression.Numerals;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.ode.Integrator;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;

/** The true system of a scenario: the model, driven by its disturbances and inputs. */
final class Plant implements Integrator.Field {
  private static final double TOLERANCE = 1e-12;

  /** Stands in for a rate that is not finite, so that the integrator tries a shorter step. */
  private static final double HUGE_RATE = 1e60;

  /** States past this have grown without bound, or come from such a rate. */
  private static final double HUGE_STATE = 1e30;

  private static final double[] NO_STATES = {};

  private final Scenario scenario;
  private final Model model;
  private final Evaluator evaluator;
  private final DoubleFunction<double[]> inputs;
  private final Randomness.Signal randomDisturbances;
  private final Randomness.Signal randomNoise;
  private @Nullable Point fault;
  private double latest;

  /** The arguments of the model. */
  private record Point(double time, double[] z, double[] inputs) {}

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

  /** One integration of the plant, from the given states. */
  @FunctionalInterface
  interface Run {
    /** Returns the states at the record's times. */
    double[][] with(Integrator integrator, double[] start);
  }

  /** Integrates, and does so again if the prior's std was a poor guess of the states' sizes. */
  double[][] integrate(double time, double[] breakpoints, Run run) {
    double[] start = scenario.start().at(time, NO_STATES);
    double[] scale = model.variables().std().clone();
    rate(time, start, new double[start.length]);
    if (fault != null) {
      throw explain(fault).orElseGet(() -> overflow(time));
    }
    double[][] states = attempt(run, start, scale, breakpoints);
    boolean again = false;
    for (int i = 0; i < scale.length; i++) {
      double size = 0;
      for (double[] row : states) {
        size = Math.max(size, Math.abs(row[i]));
      }
      // What is smaller still may be the rounding error of a state that should be 0.
      if (size < 1e-2 * scale[i] && size > 1e-12 * scale[i]) {
        scale[i] = Math.max(size, 1e-8 * scale[i]);
        again = true;
      }
    }
    return again ? attempt(run, start, scale, breakpoints) : states;
  }

  @Override
  public void rate(double time, double[] state, double[] rate) {
    latest = time;
    Point point = evaluate(time, state);
    for (int i = 0; i < rate.length; i++) {
      rate[i] = evaluator.values()[i][0];
      if (!(Math.abs(rate[i]) < HUGE_RATE)) {
        rate[i] = HUGE_RATE;
        fault = Arrays.stream(state).allMatch(x -> Math.abs(x) < HUGE_STATE) ? point : fault;
      }
    }
  }

  /** Returns what the sensors read. */
  double[] measure(double time, double[] state) {
    Point point = evaluate(time, state);
    double[] outputs = scenario.noise().at(time, NO_STATES);
    randomNoise.add(time, outputs);
    for (int j = 0; j < outputs.length; j++) {
      outputs[j] += evaluator.values()[model.states() + j][0];
      if (!Double.isFinite(outputs[j])) {
        throw explain(point).orElseGet(() -> overflow(time));
      }
    }
    return outputs;
  }

  private double[][] attempt(Run run, double[] start, double[] scale, double[] breakpoints) {
    String subject = scenario.source() + ": the simulation";
    try {
      return run.with(new Integrator(subject, TOLERANCE, scale.clone(), breakpoints), start);
    } catch (NoSolutionException failure) {
      Point last = fault;
      if (last == null || Math.abs(last.time() - latest) > 1e-6 * Math.max(1, Math.abs(latest))) {
        throw failure;
      }
      throw explain(last).orElseThrow(() -> failure);
    }
  }

  private Point evaluate(double time, double[] state) {
    double[] disturbances = scenario.disturbances().at(time, NO_STATES);
    randomDisturbances.add(time, disturbances);
    double[] z = Arrays.copyOf(state, state.length + disturbances.length);
    System.arraycopy(disturbances, 0, z, state.length, disturbances.length);
    double[] known = inputs.apply(time);
    evaluator.time()[0] = time;
    for (int i = 0; i < z.length; i++) {
      evaluator.point()[i][0] = z[i];
    }
    for (int i = 0; i < known.length; i++) {
      evaluator.inputs()[i][0] = known[i];
    }
    evaluator.evaluate(Order.VALUES, 1);
    return new Point(time, z, known);
  }

  private Optional<BadInputException> explain(Point point) {
    return model
        .explainNonFinite(point.time(), point.z(), point.inputs(), Order.VALUES)
        .map(cause -> new BadInputException(cause + ". The simulation reaches that point"));
  }

  private BadInputException overflow(double time) {
    return new BadInputException(
        scenario.source()
            + ": the simulation overflows at t = "
            + Numerals.brief(time)
            + ". Check the units of the model and of [simulation]");
  }
}
