package org.mortensen.internal.sampling.store;

import java.util.Arrays;
import org.mortensen.internal.solver.bdf4.Arrival;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.TimeGrid;
import org.mortensen.internal.solver.sample.Sample;

/**
 * What an open-loop problem asks, given its model, signals and solver settings.
 *
 * <p>End points and arrival costs are themselves computed, and two nodes of a cluster may differ in
 * their last bits. A hash would tell them apart, so the numbers are stored and compared, each with
 * a slack of {@value #ROUNDING} of its own scale: that is the same in any units. The guess only
 * starts the iteration, and is no part of the question.
 *
 * @param kind 0 for a free end, 1 for a fixed one and 2 for an offset
 * @param numbers the grid's start, end and grading, and the arrival's value; then n each of the end
 *     point and of the arrival's centre, gradient, diagonal and weighted row sums
 */
record Question(int steps, int kind, double[] numbers) {
  static final double ROUNDING = 1e-12;

  private static final int SCALARS = 4;
  private static final int VECTORS = 5;

  /** Questions on different shelves never match. */
  record Shelf(int steps, int kind, float duration) {}

  static int length(int states) {
    return SCALARS + VECTORS * states;
  }

  static Question of(OpenLoopProblem problem) {
    Arrival arrival = problem.arrival();
    TimeGrid grid = problem.grid();
    int n = arrival.centre().length;
    double[] numbers =
        Arrays.copyOf(
            new double[] {arrival.time(), grid.end(), grid.grading(), arrival.value()}, length(n));
    System.arraycopy(problem.end().values(), 0, numbers, SCALARS, problem.end().values().length);
    System.arraycopy(arrival.centre(), 0, numbers, SCALARS + n, n);
    System.arraycopy(arrival.gradient(), 0, numbers, SCALARS + 2 * n, n);
    // The rest of the Hessian enters as its product with a fixed, irregular vector.
    double[] probe = new double[n];
    Arrays.setAll(probe, j -> Math.sqrt(2.0 + j) % 1 + 0.5);
    double[] width = widths(arrival.hessian(), n);
    for (int i = 0; i < n; i++) {
      numbers[SCALARS + 3 * n + i] = arrival.hessian()[i * n + i];
      for (int j = 0; j < n; j++) {
        numbers[SCALARS + 4 * n + i] +=
            width[i] * arrival.hessian()[i * n + j] * width[j] * probe[j];
      }
    }
    int kind =
        switch (problem.end().kind()) {
          case FREE -> 0;
          case FIXED -> 1;
          case OFFSET -> 2;
        };
    return new Question(grid.steps(), kind, numbers);
  }

  Shelf shelf() {
    return new Shelf(steps, kind, (float) (numbers[1] - numbers[0]));
  }

  /** Returns how far each number may be off for the sample to be the answer still. */
  double[] slack(Arrival arrival, Sample answer) {
    int n = arrival.centre().length;
    double[] before = widths(arrival.hessian(), n);
    double[] after = widths(answer.hessian(), n);
    double[] slack = new double[numbers.length];
    for (int i = 0; i < n; i++) {
      slack[SCALARS + i] = Math.min(before[i], after[i]);
      slack[SCALARS + n + i] = before[i];
      slack[SCALARS + 2 * n + i] = before[i] == 0 ? 0 : 1 / before[i];
      slack[SCALARS + 4 * n + i] = n;
    }
    Arrays.setAll(slack, k -> ROUNDING * (slack[k] + Math.abs(numbers[k])));
    // Times may lie far from zero, so their scale is the duration.
    slack[0] = ROUNDING * (numbers[1] - numbers[0]);
    slack[1] = slack[0];
    return slack;
  }

  boolean matches(Question other, double[] slack) {
    for (int k = 0; k < numbers.length; k++) {
      if (!(Math.abs(numbers[k] - other.numbers[k]) <= slack[k])) {
        return false;
      }
    }
    return steps == other.steps && kind == other.kind;
  }

  /** Returns the distance along each axis over which a quadratic changes by a half; 0 if flat. */
  private static double[] widths(double[] hessian, int n) {
    double[] width = new double[n];
    for (int i = 0; i < n; i++) {
      double curvature = Math.abs(hessian[i * n + i]);
      width[i] = curvature > 0 ? 1 / Math.sqrt(curvature) : 0;
    }
    return width;
  }
}
