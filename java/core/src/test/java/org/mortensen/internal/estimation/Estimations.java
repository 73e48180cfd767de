package org.mortensen.internal.estimation;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Horizon;
import org.mortensen.internal.record.Readings;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;

/** Whole runs on records of one output, and a minimiser for their references. */
final class Estimations {
  private Estimations() {}

  static Estimation of(ProblemDefinition problem, double step, double... readings) {
    return on(2, problem, step, readings);
  }

  static Estimation on(int threads, ProblemDefinition problem, double step, double... readings) {
    Readings rows = new Readings(problem.layout().channels());
    for (int k = 0; k < readings.length; k++) {
      rows.add(k * step, new double[] {readings[k]}, new double[0]);
    }
    try (Pipeline pipeline =
        new Pipeline(
            problem,
            problem.accept(rows.measurements(Horizon.ALL_ROWS, "test")),
            RunOptions.DEFAULT,
            new Execution(threads, Progress.NONE))) {
      return pipeline.estimate();
    }
  }

  static double[] last(Estimation run) {
    double[][] states = run.estimate().states();
    return states[states.length - 1];
  }

  static double[] first(int count, double[] readings) {
    return Arrays.copyOf(readings, count);
  }

  /** Returns the global minimiser on an interval, from a fine grid and two more inside it. */
  static double argmin(DoubleUnaryOperator cost, double from, double to) {
    double best = (from + to) / 2;
    for (double step = (to - from) / 2000; step > 1e-10 * (to - from); step /= 1000) {
      double centre = best;
      double lowest = cost.applyAsDouble(best);
      for (int k = -1000; k <= 1000; k++) {
        double value = cost.applyAsDouble(centre + k * step);
        if (value < lowest) {
          lowest = value;
          best = centre + k * step;
        }
      }
    }
    return best;
  }
}
