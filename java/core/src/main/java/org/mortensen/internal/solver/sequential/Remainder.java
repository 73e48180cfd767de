package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.linear.Dense;

/**
 * The next term of Taylor's series for V in the estimated parameters, which old linearisations
 * leave out. At a distance d from an origin, its gradient is c + B d + T d d / 2. Immutable.
 *
 * @param level its value at the origin
 */
record Remainder(
    double[] origin, double level, double[] constant, double[] linear, double[] quadratic) {
  static final Remainder NONE = about(new double[0]);

  /** A larger correction than this, in std, shows that the series no longer holds. */
  private static final double SMALL = 0.25;

  static Remainder about(double[] origin) {
    int p = origin.length;
    return new Remainder(origin, 0, new double[p], new double[p * p], new double[p * p * p]);
  }

  /**
   * Adds that of some rows with these third derivatives. Their gradient is from one value of the
   * parameters, and their Hessian from another.
   */
  Remainder plus(double[] third, double[] evaluated, double[] factored) {
    int p = origin.length;
    double value = level;
    double[] gradient = constant.clone();
    double[] hessian = linear.clone();
    double[] sum = quadratic.clone();
    for (int i = 0, at = 0; i < p; i++) {
      double away = factored[i] - origin[i];
      double moved = evaluated[i] - factored[i];
      for (int j = 0; j < p; j++) {
        for (int k = 0; k < p; k++, at++) {
          double far = (factored[j] - origin[j]) * (factored[k] - origin[k]);
          double known = (evaluated[j] - factored[j]) * (evaluated[k] - factored[k]);
          value += third[at] * (known * (away / 2 + moved / 3) - far * away / 6);
          gradient[i] += third[at] * (far - known) / 2;
          hessian[i * p + j] -= third[at] * (factored[k] - origin[k]);
          sum[at] += third[at];
        }
      }
    }
    return new Remainder(origin, value, gradient, hessian, sum);
  }

  /** Returns the sample of a minimiser with the term, given its covariance without. */
  Sample corrected(Sample sample, Covariance covariance) {
    int p = origin.length;
    int n = sample.point().length;
    double[] gradient = new double[p];
    double[] own = hessian(sample.point(), gradient);
    double[] hessian = sample.hessian().clone();
    double value = sample.value() + level;
    for (int i = 0; i < p; i++) {
      // The gradient's mean on the way from the origin.
      double d = sample.point()[n - p + i] - origin[i];
      double mean = (2 * constant[i] + gradient[i]) / 3;
      for (int j = 0; j < p; j++) {
        mean += linear[i * p + j] * (sample.point()[n - p + j] - origin[j]) / 6;
        hessian[(n - p + i) * n + n - p + j] += (own[i * p + j] + own[j * p + i]) / 2;
      }
      value += mean * d;
    }
    double[] point = corrected(sample.point(), covariance).state();
    return new Sample(sample.status(), sample.time(), point, value, sample.gradient(), hessian);
  }

  Revision.Draft corrected(Stage end) {
    return corrected(end.state(), end.gain().posterior());
  }

  /** Returns an estimate and its std, each after the change that the term causes in first order. */
  Revision.Draft corrected(double[] state, Covariance covariance) {
    double[] std = covariance.free().std();
    int p = origin.length;
    if (p == 0) {
      return new Revision.Draft(state, std);
    }
    int first = state.length - p;
    double[] gradient = new double[p];
    double[] hessian = hessian(state, gradient);
    double[] held = covariance.columns(first);
    double[] free = covariance.isHeld() ? covariance.free().columns(first) : held;
    Revision.Draft found = new Revision.Draft(state.clone(), std.clone());
    for (int i = 0; i < state.length; i++) {
      double move = 0;
      double shrinking = 0;
      for (int j = 0; j < p; j++) {
        move += held[i * p + j] * gradient[j];
        for (int k = 0; k < p; k++) {
          shrinking += free[i * p + j] * hessian[j * p + k] * free[i * p + k];
        }
      }
      if (std[i] > 0) {
        if (!(Math.abs(move) <= SMALL * std[i] && Math.abs(shrinking) <= SMALL * std[i] * std[i])) {
          return new Revision.Draft(state, std);
        }
        found.state()[i] -= move;
        found.std()[i] = Math.sqrt(std[i] * std[i] - shrinking);
      }
    }
    return found;
  }

  /** Returns the whole covariance that belongs to {@link #corrected}, row by row. */
  double[] covariance(Stage end) {
    double[] matrix = end.covariance().matrix();
    if (Arrays.equals(corrected(end).std(), end.covariance().std())) {
      return matrix;
    }
    int n = end.state().length;
    int p = origin.length;
    double[] hessian = hessian(end.state(), new double[p]);
    double[] columns = end.covariance().columns(n - p);
    for (int at = 0; at < n * n; at++) {
      for (int jk = 0; jk < p * p; jk++) {
        matrix[at] -= columns[at / n * p + jk / p] * hessian[jk] * columns[at % n * p + jk % p];
      }
    }
    new Dense(n).symmetrise(matrix);
    return matrix;
  }

  /** Returns the term's part of the Hessian, and writes that of the gradient. */
  private double[] hessian(double[] state, double[] gradient) {
    int p = origin.length;
    int first = state.length - p;
    double[] hessian = linear.clone();
    for (int i = 0, at = 0; i < p; i++) {
      gradient[i] = constant[i];
      for (int j = 0; j < p; j++) {
        for (int k = 0; k < p; k++, at++) {
          hessian[i * p + j] += quadratic[at] * (state[first + k] - origin[k]);
        }
        double mean = (hessian[i * p + j] + linear[i * p + j]) / 2;
        gradient[i] += mean * (state[first + j] - origin[j]);
      }
    }
    return hessian;
  }
}
