package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The names and weights of a model's variables. Family members are named like {@code x[3]}.
 *
 * @param states the n states; estimated parameters come last, as states with rate 0
 * @param estimatedParameters how many of the states are estimated parameters
 * @param mean the prior mean of each state
 * @param std the prior standard deviation of each state
 * @param outputStd each output's, but for its factor in {@link Spreads}
 * @param outputPeriod the period of each output that is an angle, and 0 for the others
 */
public record Variables(
    List<String> states,
    int estimatedParameters,
    double[] mean,
    double[] std,
    List<String> disturbances,
    double[] disturbanceStd,
    List<String> inputs,
    List<String> outputs,
    double[] outputStd,
    double[] outputPeriod,
    Assumptions assumptions) {

  /** Returns the variables without bounds and robust losses, as a Kalman filter sees them. */
  public Variables gaussian() {
    return new Variables(
        states,
        estimatedParameters,
        mean,
        std,
        disturbances,
        disturbanceStd,
        inputs,
        outputs,
        outputStd,
        outputPeriod,
        assumptions.gaussian());
  }

  /** Returns the variables with each fitted level's std values times a factor. */
  public Variables scaled(double[] factors) {
    double[] disturbanceLevels = disturbanceStd.clone();
    double[] outputLevels = outputStd.clone();
    for (int k = 0; k < factors.length; k++) {
      Assumptions.NoiseLevel level = assumptions.fitted().get(k);
      for (int member : level.members()) {
        (level.outputs() ? outputLevels : disturbanceLevels)[member] *= factors[k];
      }
    }
    return withLevels(disturbanceLevels, outputLevels);
  }

  private Variables withLevels(double[] disturbanceLevels, double[] outputLevels) {
    return new Variables(
        states,
        estimatedParameters,
        mean,
        std,
        disturbances,
        disturbanceLevels,
        inputs,
        outputs,
        outputLevels,
        outputPeriod,
        assumptions);
  }

  /** Returns the variables with every disturbance's std times a factor. */
  public Variables loosened(double factor) {
    double[] larger = Arrays.stream(disturbanceStd).map(level -> factor * level).toArray();
    return withLevels(larger, outputStd);
  }

  /** Returns the variables with another prior, given by its covariance row by row. */
  public Variables startingFrom(double[] state, double[] covariance) {
    int n = state.length;
    double[] spread = new double[n];
    Arrays.setAll(spread, i -> Math.sqrt(Math.max(0, covariance[i * n + i])));
    List<Correlations.Pair> pairs = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        if (spread[i] > 0 && spread[j] > 0 && covariance[i * n + j] != 0) {
          pairs.add(new Correlations.Pair(i, j, covariance[i * n + j] / spread[i] / spread[j]));
        }
      }
    }
    return new Variables(
        states,
        estimatedParameters,
        state,
        spread,
        disturbances,
        disturbanceStd,
        inputs,
        outputs,
        outputStd,
        outputPeriod,
        assumptions.withPrior(new Correlations(pairs)));
  }

  public Experiment experiment() {
    return assumptions.experiment();
  }

  /** Names the keys with which V is not smooth enough for a polynomial, if there are any. */
  public Optional<String> roughKeys() {
    return assumptions
        .nonsmoothKeys()
        .or(assumptions::eventKeys)
        .or(() -> Optional.of("std = 0").filter(key -> Arrays.stream(std).anyMatch(s -> s == 0)));
  }

  /** Returns measured minus predicted: 0 if the value is missing (NaN), wrapped for an angle. */
  public double residual(int output, double measured, double predicted) {
    if (Double.isNaN(measured)) {
      return 0;
    }
    double difference = measured - predicted;
    double period = outputPeriod[output];
    return period == 0 ? difference : difference - period * Math.rint(difference / period);
  }
}
