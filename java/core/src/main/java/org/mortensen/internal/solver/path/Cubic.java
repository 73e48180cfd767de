package org.mortensen.internal.solver.path;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * Measures the third derivatives of a factored window's energy in the estimated parameters. It
 * moves the path linearly to both sides, and the next Newton steps differ by what the line left
 * out.
 */
public final class Cubic {
  /** In std. The next order then errs by little, and an implicit step's residual does not show. */
  private static final double STEP = 0.25;

  private final PathSolver solver;
  private final ErrorScale scale;
  private final Stage[] window;
  private final int first;
  private final int p;

  /** The forces that move the parameters by one std each, in independent directions. */
  private final double[][] forces;

  private Point[] free = new Point[0];

  private Cubic(PathSolver solver, Stage[] window, ErrorScale scale) {
    this.solver = solver;
    this.scale = scale;
    this.window = window.clone();
    first = solver.lineariser.dynamics.moving;
    p = solver.lineariser.dynamics.n - first;
    Covariance marginal = Stage.last(window).gain().posterior().from(first);
    forces = new double[p][];
    for (int i = 0; i < p; i++) {
      double[] unit = new double[p];
      unit[i] = 1;
      forces[i] = marginal.costateFor(unit);
    }
  }

  /** Returns the work of measuring them for one stage. */
  public static double work(PathSolver solver) {
    int p = solver.lineariser.dynamics.n - solver.lineariser.dynamics.moving;
    return (1 + p * (p + 1.0)) * solver.lineariser.evaluationNanoseconds();
  }

  /** Returns the p by p by p derivatives; nothing if a parameter is held or one is not finite. */
  public static double @Nullable [] of(PathSolver solver, Stage[] window, ErrorScale scale) {
    int[] held = Stage.last(window).gain().holds().states();
    return held.length > 0 && held[held.length - 1] >= solver.lineariser.dynamics.moving
        ? null
        : new Cubic(solver, window, scale).measure();
  }

  private double @Nullable [] measure() {
    if (!solver.lineariser.evaluate(window, scale)) {
      return null;
    }
    free = solver.sweep.targets(window, null);
    double[][] own = new double[p][];
    double[] third = new double[p * p * p];
    for (int i = 0; i < p; i++) {
      own[i] = bend(forces[i]);
      add(own[i], i, i, third);
      for (int j = 0; j < i; j++) {
        double[] mixed = bend(Point.plus(forces[i], 1, forces[j], new double[p]));
        for (int k = 0; k < p; k++) {
          mixed[k] = (mixed[k] - own[i][k] - own[j][k]) / 2;
        }
        add(mixed, i, j, third);
        add(mixed, j, i, third);
      }
    }
    return Double.isFinite(Arrays.stream(third).sum()) ? third : null;
  }

  /** Adds the derivative of the gradient along two of the directions. */
  private void add(double[] gradient, int i, int j, double[] into) {
    for (int at = 0; at < into.length; at++) {
      into[at] += gradient[at / (p * p)] * forces[i][at / p % p] * forces[j][at % p];
    }
  }

  /** Returns the second derivative of the gradient along the move that a force causes. */
  private double[] bend(double[] force) {
    double[] pull = new double[first + p];
    Arrays.setAll(pull, i -> i < first ? 0 : STEP * force[i - first]);
    Point[] targets = solver.sweep.pulled(window, pull);
    double[] ahead = landing(targets, 1);
    double[] behind = landing(targets, -1);
    double[] centre = Arrays.copyOfRange(free[free.length - 1].state(), first, first + p);
    double[] bend = new double[p];
    for (double[] direction : forces) {
      double along = 0;
      for (int k = 0; k < p; k++) {
        along += direction[k] * (2 * centre[k] - ahead[k] - behind[k]) / (STEP * STEP);
      }
      for (int k = 0; k < p; k++) {
        bend[k] += along * direction[k];
      }
    }
    return bend;
  }

  /** Returns the parameters that a Newton step leads to, or NaN, after a pull to one side. */
  private double[] landing(Point[] pulled, int side) {
    Point[] points = new Point[window.length];
    Arrays.setAll(points, k -> window[k].point().plus(side, pulled[k], free[k]));
    Stage[] trial = Stage.moved(window, points, 1);
    double[] landing = new double[p];
    Arrays.fill(landing, Double.NaN);
    if (solver.lineariser.evaluate(trial, scale)) {
      System.arraycopy(solver.sweep.lastState(trial), first, landing, 0, p);
    }
    return landing;
  }
}
