package org.mortensen.internal.record.simulation;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.lu.LUDecompositionAlt_DDRM;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.run.NoSolutionException;

/**
 * An integration of a stiff plant by extrapolation of the linearly implicit Euler method.
 *
 * <p>A step of length H is taken in j substeps (I - h J) dx = h f(t + h, x), h = H / j, for j = 1
 * to {@link #ORDER}. The results have an expansion in powers of h, so Neville's scheme extrapolates
 * them to h = 0, and its last correction estimates the error. Between the ends of steps, the path
 * is a shorter step from the end before.
 */
final class StiffRun {
  private static final int ORDER = 6;
  private static final double TOLERANCE = 1e-11;
  private static final int MOST_STEPS = 300_000;

  private record Step(double[] state, double error) {}

  private final Plant plant;
  private final double[] scale;
  private final NavigableMap<Double, double[]> ends = new TreeMap<>();
  private double length = Double.POSITIVE_INFINITY;
  private long attemptsLeft = MOST_STEPS;

  private StiffRun(Plant plant, double[] scale) {
    this.plant = plant;
    this.scale = scale;
  }

  static TruePath solve(Plant plant, TruePath.Task task) {
    StiffRun run = new StiffRun(plant, task.scale());
    double[] times = task.times();
    run.ends.put(times[0] + 0.0, task.start());
    for (double stop : Breakpoints.union(times, task.breakpoints())) {
      run.advance(stop);
    }
    double[][] states = Arrays.stream(times).mapToObj(run::at).toArray(double[][]::new);
    return new TruePath(states, Optional.of(run::at));
  }

  private double[] at(double time) {
    Map.Entry<Double, double[]> end =
        Objects.requireNonNullElse(ends.floorEntry(time), ends.firstEntry());
    return time <= end.getKey() ? end.getValue() : step(end.getKey(), end.getValue(), time).state();
  }

  private void advance(double stop) {
    attemptsLeft += 10;
    while (ends.lastKey() < stop) {
      double from = ends.lastKey();
      double to = from + 1.1 * length >= stop ? stop : from + length;
      if (to == from || --attemptsLeft < 0) {
        throw new NoSolutionException(
            plant.scenario().source()
                + ": the simulation cannot be integrated past t = "
                + Numerals.brief(from)
                + ": the solution grows without bound, is not finite or changes too fast there."
                + " Check the model's rates, or shorten the horizon");
      }
      Step step = step(from, ends.lastEntry().getValue(), to);
      if (step.error() <= 1) {
        ends.put(to, step.state());
      }
      double change = Double.isNaN(step.error()) ? 0 : 0.8 * Math.pow(step.error(), -1.0 / ORDER);
      length = (to - from) * Math.max(0.1, Math.min(4, change));
    }
  }

  private Step step(double from, double[] state, double to) {
    double[][] jacobian = plant.jacobian(from, state);
    double[][] table = new double[ORDER][];
    for (int j = 0; j < ORDER; j++) {
      table[j] = change(from, state, to, j + 1, jacobian);
      for (int k = j - 1; k >= 0; k--) {
        for (int i = 0; i < state.length; i++) {
          table[k][i] = table[k + 1][i] + (table[k + 1][i] - table[k][i]) * (k + 1) / (j - k);
        }
      }
    }
    double[] next = new double[state.length];
    double error = 0;
    for (int i = 0; i < next.length; i++) {
      next[i] = state[i] + table[0][i];
      double allowed = TOLERANCE * (scale[i] + Math.abs(state[i]));
      error = Math.max(error, Math.abs(table[0][i] - table[1][i]) / allowed);
    }
    return new Step(next, error);
  }

  /** Returns the change of the state over some substeps, which has less rounding error than it. */
  private double[] change(
      double from, double[] state, double to, int substeps, double[][] jacobian) {
    int n = state.length;
    double h = (to - from) / substeps;
    DMatrixRMaj matrix = new DMatrixRMaj(n, n);
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        matrix.set(i, j, (i == j ? 1 : 0) - h * jacobian[i][j]);
      }
    }
    var factors = new LUDecompositionAlt_DDRM();
    factors.decompose(matrix);
    double[] change = new double[n];
    double[] moved = state.clone();
    for (int k = 1; k <= substeps; k++) {
      // At a breakpoint, the step sees the limit from the left.
      double[] slope = plant.rate(Math.min(from + k * h, Math.nextDown(to)), moved);
      factors._solveVectorInternal(slope);
      for (int i = 0; i < n; i++) {
        change[i] += h * slope[i];
        moved[i] = state[i] + change[i];
      }
    }
    return change;
  }
}
