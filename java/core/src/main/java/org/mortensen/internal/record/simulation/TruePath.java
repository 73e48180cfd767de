package org.mortensen.internal.record.simulation;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleFunction;

/**
 * The states of a plant.
 *
 * @param states those at the record's times
 * @param between those at any time, if they were asked for
 */
record TruePath(double[][] states, Optional<DoubleFunction<double[]>> between) {
  /**
   * What to integrate.
   *
   * @param scale a size for each state, below which its error counts as absolute
   * @param dense whether the states between the times are wanted
   */
  record Task(
      double[] start, double[] times, double[] breakpoints, double[] scale, boolean dense) {}

  /** Integrates, and does so again if the prior's std was a poor guess of the states' sizes. */
  static TruePath of(Plant plant, double[] times, double[] breakpoints, boolean dense) {
    double[] start = plant.scenario().start().at(times[0], new double[0]);
    double[] rate = plant.rate(times[0], start);
    if (!Arrays.stream(rate).allMatch(Double::isFinite)) {
      throw plant.explain(times[0], start).orElseGet(() -> plant.overflow(times[0]));
    }
    double[] scale = plant.scenario().model().variables().std().clone();
    for (int i = 0; i < scale.length; i++) {
      // A state that starts known has no std to guess from.
      double reach = Math.abs(start[i]) + Math.abs(rate[i]) * (times[times.length - 1] - times[0]);
      scale[i] = scale[i] > 0 ? scale[i] : reach > 0 ? reach : 1;
    }
    TruePath path = solve(plant, new Task(start, times, breakpoints, scale, dense));
    double[] sizes = path.sizes(scale);
    return Arrays.equals(sizes, scale)
        ? path
        : solve(plant, new Task(start, times, breakpoints, sizes, dense));
  }

  private static TruePath solve(Plant plant, Task task) {
    return ExplicitRun.solve(plant, task).orElseGet(() -> StiffRun.solve(plant, task));
  }

  private double[] sizes(double[] guess) {
    double[] sizes = guess.clone();
    for (int i = 0; i < sizes.length; i++) {
      double size = 0;
      for (double[] row : states) {
        size = Math.max(size, Math.abs(row[i]));
      }
      // What is smaller still may be the rounding error of a state that should be 0.
      if (size < 1e-2 * guess[i] && size > 1e-12 * guess[i]) {
        sizes[i] = Math.max(size, 1e-8 * guess[i]);
      }
    }
    return sizes;
  }
}
