package org.mortensen.internal.record.simulation;

import java.util.Arrays;
import java.util.Optional;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.internal.support.ode.DenseSolution;
import org.mortensen.internal.support.ode.Integrator;
import org.mortensen.run.NoSolutionException;

/** An integration of a plant by the explicit method, which gives up if the plant is stiff. */
final class ExplicitRun implements Integrator.Field {
  private static final double TOLERANCE = 1e-12;

  /** Stands in for a rate that is not finite, so that the integrator tries a shorter step. */
  private static final double HUGE_RATE = 1e60;

  /** States past this have grown without bound, or come from such a rate. */
  private static final double HUGE_STATE = 1e30;

  private static final int STAGES = 15;
  private static final int STEPS_BETWEEN_CHECKS = 2000;
  private static final int MOST_STIFF_STATES = 300;
  private static final int POWER_ITERATIONS = 50;

  /** As a share of the span. */
  private static final double SHORTEST_MEAN_STEP = 1e-10;

  /** The numbers that a dense solution may keep. */
  private static final long MOST_KEPT = 50_000_000;

  private final Plant plant;
  private final boolean dense;
  private final double span;
  private long evaluations;
  private double checked;
  private double latest;
  private boolean stiff;
  private double faultTime = Double.NaN;
  private double[] faultState = {};

  private ExplicitRun(Plant plant, boolean dense, double start, double end) {
    span = end - start;
    this.plant = plant;
    this.dense = dense;
    checked = start;
  }

  /** Returns the path, or nothing if the plant is stiff. */
  static Optional<TruePath> solve(Plant plant, TruePath.Task task) {
    double[] times = task.times();
    ExplicitRun run = new ExplicitRun(plant, task.dense(), times[0], times[times.length - 1]);
    String subject = plant.scenario().source() + ": the simulation";
    Integrator integrator = new Integrator(subject, TOLERANCE, task.scale(), task.breakpoints());
    double[][] states = new double[times.length][];
    try {
      if (!task.dense()) {
        integrator.solve(run, times[0], task.start(), times, (state, k) -> states[k] = state);
        return Optional.of(new TruePath(states, Optional.empty()));
      }
      DenseSolution path = integrator.solve(run, times[0], task.start(), times[times.length - 1]);
      Arrays.setAll(states, k -> k == 0 ? task.start() : path.at(times[k]));
      return Optional.of(new TruePath(states, Optional.of(path::at)));
    } catch (NoSolutionException failure) {
      if (run.stiff) {
        return Optional.empty();
      }
      if (Math.abs(run.faultTime - run.latest) <= 1e-6 * run.span) {
        throw plant.explain(run.faultTime, run.faultState).orElseThrow(() -> failure);
      }
      throw failure;
    }
  }

  @Override
  public void rate(double time, double[] state, double[] into) {
    latest = time;
    if (++evaluations % (STAGES * STEPS_BETWEEN_CHECKS) == 0) {
      checkProgress(time, state);
    }
    double[] rate = plant.rate(time, state);
    for (int i = 0; i < rate.length; i++) {
      boolean usable = Math.abs(rate[i]) < HUGE_RATE;
      into[i] = usable ? rate[i] : HUGE_RATE;
      if (!usable && Arrays.stream(state).allMatch(x -> Math.abs(x) < HUGE_STATE)) {
        faultTime = time;
        faultState = state.clone();
      }
    }
  }

  /** At this tolerance, a mode that is really present takes steps well below its time scale. */
  private void checkProgress(double time, double[] state) {
    double step = (time - checked) / STEPS_BETWEEN_CHECKS;
    checked = time;
    stiff =
        state.length <= MOST_STIFF_STATES
            && step * spectralRadius(plant.jacobian(time, state)) > 0.7;
    String failure =
        plant.scenario().source() + ": the simulation stalls at t = " + Numerals.brief(time);
    if (stiff || step < SHORTEST_MEAN_STEP * span) {
      throw new NoSolutionException(
          failure
              + ": a rate jumps back and forth there, or is too stiff. Smooth it, as by tanh(x/0.001) for sign(x)");
    }
    if (dense && evaluations * (state.length + 10) > MOST_KEPT) {
      throw new NoSolutionException(
          failure
              + ": it has too many steps to keep. Shorten the horizon, or set sampling = \"discrete\" in [data]");
    }
  }

  /** Returns the mean growth of a vector under repeated products. */
  private static double spectralRadius(double[][] matrix) {
    double[] vector = new double[matrix.length];
    Arrays.setAll(vector, i -> Math.cos(i * i + 1.0));
    double logarithm = 0;
    for (int k = 0; k < POWER_ITERATIONS; k++) {
      double[] image = new double[vector.length];
      for (int i = 0; i < image.length; i++) {
        for (int j = 0; j < image.length; j++) {
          image[i] += matrix[i][j] * vector[j];
        }
      }
      double size = Arrays.stream(image).map(Math::abs).max().orElse(0);
      logarithm += Math.log(size);
      Arrays.setAll(vector, i -> size == 0 ? 0 : image[i] / size);
    }
    return Math.exp(logarithm / POWER_ITERATIONS);
  }
}
