package org.mortensen.internal.solver.transition;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Radau IIA collocation with s stages: of order 2 s - 1, and damping fast modes at any step size.
 */
public final class Radau implements Scheme {
  private static final Map<Integer, Radau> KNOWN = new ConcurrentHashMap<>();

  public static final Radau ORDER_5 = withStages(3);
  public static final Radau ORDER_9 = withStages(5);

  final int stages;
  final double[] nodes;
  final double[] weights;

  /** The inverse of the Butcher matrix: from the stages' rises over the start to their slopes. */
  final double[][] slope;

  /** The same for the adjoint scheme, Radau IA, which runs back from the end. */
  final double[][] adjointSlope;

  /** The row sums of {@link #slope}. */
  final double[] startSlope;

  private Radau(int s) {
    stages = s;
    nodes = new double[s];
    weights = new double[s];
    for (int i = 0; i < s; i++) {
      double x = i == s - 1 ? 1 : root(s, -Math.cos(Math.PI * (2 * i + 1) / (2 * s - 1)));
      nodes[i] = (1 + x) / 2;
      weights[i] = nodes[i] / Math.pow(s * legendre(s - 1, x), 2);
    }
    slope = new double[s][s];
    adjointSlope = new double[s][s];
    startSlope = new double[s];
    for (int i = 0; i < s; i++) {
      for (int j = 0; j < s; j++) {
        slope[i][j] = lagrangeSlope(j, i);
        startSlope[i] += slope[i][j];
        adjointSlope[j][i] = slope[i][j] * weights[i] / weights[j];
      }
    }
  }

  private static Radau withStages(int stages) {
    return KNOWN.computeIfAbsent(stages, Radau::new);
  }

  /** Finds a zero of P_s - P_(s-1) near a guess, by the secant method. */
  private static double root(int s, double guess) {
    double x = guess;
    double before = guess + 1e-3;
    for (int k = 0; k < 50 && Math.abs(x - before) > 1e-15; k++) {
      double here = legendre(s, x) - legendre(s - 1, x);
      double there = legendre(s, before) - legendre(s - 1, before);
      double next = x - here * (x - before) / (here - there);
      before = x;
      x = next;
    }
    return x;
  }

  private static double legendre(int degree, double x) {
    double lower = 0;
    double value = 1;
    for (int k = 1; k <= degree; k++) {
      double next = ((2 * k - 1) * x * value - (k - 1) * lower) / k;
      lower = value;
      value = next;
    }
    return value;
  }

  /** Returns the slope at node i of the polynomial that is 1 at node j, and 0 at the rest and 0. */
  private double lagrangeSlope(int j, int i) {
    double result = i == j ? 1 / nodes[i] : nodes[i] / nodes[j] / (nodes[j] - nodes[i]);
    for (int k = 0; k < stages; k++) {
      if (k != i && k != j) {
        result =
            i == j
                ? result + 1 / (nodes[i] - nodes[k])
                : result * (nodes[i] - nodes[k]) / (nodes[j] - nodes[k]);
      }
    }
    return result;
  }

  /**
   * Adds the interpolant at a fraction of the step to every so many entries of an array.
   *
   * @param values each component's values at the stages
   */
  void interpolate(double[] values, double fraction, double[] into, int at, int stride) {
    for (int j = 0; j < stages; j++) {
      double basis = 1;
      for (int k = 0; k < stages; k++) {
        basis *= k == j ? 1 : (fraction - nodes[k]) / (nodes[j] - nodes[k]);
      }
      for (int i = 0; i < values.length / stages; i++) {
        into[at + i * stride] += basis * values[i * stages + j];
      }
    }
  }

  /** Returns the scheme that a step's stage values belong to. */
  static Radau of(double[] stageValues, int states) {
    return withStages(stageValues.length / (2 * states));
  }

  @Override
  public int order() {
    return 2 * stages - 1;
  }

  @Override
  public int degree() {
    return stages - 1;
  }

  @Override
  public Radau finer() {
    return withStages(stages + 2);
  }

  @Override
  public Radau coarser() {
    return withStages(Math.max(3, stages - 2));
  }

  @Override
  public boolean isTop() {
    return stages >= 5;
  }

  @Override
  public String toString() {
    return "Radau, " + stages + " stages";
  }
}
