package org.mortensen.internal.solver.path;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.cost.RowCost;
import org.mortensen.internal.solver.cost.RowFit;
import org.mortensen.internal.solver.transition.Element;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.linear.Ldl;

/**
 * Carries P = R' D R along a path: a Kalman filter with the second derivatives of the Lagrangian.
 *
 * <p>At a node, let S be the Hessian of its row's cost plus its step's information W. In the
 * coordinates dx = R' xi, the Hessian is D^-1 + R S R' = T' E T with a unit lower T. So afterwards
 * R is T'^-1 R and D is E^-1, and the signs that changed count the path's negative eigenvalues.
 * Across the step, P becomes Phi P Phi' + G. Both sums are formed and factored where that keeps
 * enough digits, and are otherwise left to orthogonal transformations. A workspace: not
 * thread-safe.
 */
public final class Riccati {
  /** A reading is added to S if it shrinks a variance by less than this, losing as many digits. */
  private static final double MILD = 1e4;

  /** A pivot of Phi P Phi' + G must keep this share of its diagonal entry: nine digits. */
  private static final double KEPT = 1e-7;

  /** A variance that shrinks by more than this costs half the digits of a plain Kalman update. */
  private static final double COLLAPSE = 1e7;

  private final int n;
  private final Dense dense;
  private final Ldl ldl;
  private final RowCost cost;
  private final double[] sum;
  private final double[] square;
  private final double[] work;
  private final double[] more;
  private final double[] vector;

  public Riccati(Dense dense, RowCost cost) {
    this.dense = dense;
    this.cost = cost;
    n = dense.n;
    ldl = new Ldl(dense);
    sum = new double[n * n];
    square = new double[n * n];
    work = new double[n * n];
    more = new double[n * n];
    vector = new double[n];
  }

  /** Takes in a node's row and its step's information, either of which may be absent. */
  public Gain inform(Covariance prior, @Nullable RowFit fit, double @Nullable [] information) {
    return inform(prior, fit, information, Holds.NONE);
  }

  /** Takes in those and the node's holds. */
  public Gain inform(
      Covariance prior, @Nullable RowFit fit, double @Nullable [] information, Holds holds) {
    boolean held = prior.isHeld() || holds.size() > 0;
    Covariance free = held ? inform(prior.free(), fit, information).posterior() : null;
    return inform(prior, fit, information, holds, free);
  }

  /** Takes in a node again, with other holds at it or before it. */
  Gain hold(Covariance prior, Gain old, @Nullable Element element, Holds holds) {
    Covariance free = prior.isHeld() || holds.size() > 0 ? old.posterior().free() : null;
    return inform(prior, old.fit(), element == null ? null : element.information(), holds, free);
  }

  private Gain inform(
      Covariance prior,
      @Nullable RowFit fit,
      double @Nullable [] information,
      Holds holds,
      @Nullable Covariance free) {
    if (fit == null && information == null && holds.size() == 0) {
      return Gain.none(prior);
    }
    boolean[] precise = fit == null ? new boolean[0] : precise(prior, fit);
    double[] triangle = dense.identity();
    double[] weights = new double[n];
    if (gather(fit, precise, information)) {
      dense.lowerCongruence(prior.rows, sum, square, work, more);
      for (int i = 0; i < n; i++) {
        square[i * n + i] += 1 / prior.pivots[i];
      }
      ldl.factorLower(square, triangle, weights);
    } else {
      for (int i = 0; i < n; i++) {
        weights[i] = 1 / prior.pivots[i];
      }
    }
    Rotations[] rotations = new Rotations[precise.length + holds.size()];
    for (int j = 0; fit != null && j < precise.length; j++) {
      if (precise[j]) {
        rotations[j] = new Rotations(project(prior, fit, j), fit.weight()[j], triangle, weights);
      }
    }
    for (int j = 0; j < holds.size(); j++) {
      for (int k = 0; k < n; k++) {
        vector[k] = prior.rows[k * n + holds.states()[j]];
      }
      rotations[precise.length + j] = new Rotations(vector, holds.weights()[j], triangle, weights);
    }
    double[] rows = prior.rows.clone();
    ldl.divideUpper(triangle, rows);
    int index = prior.index - prior.negativePivots();
    boolean collapses = false;
    for (int i = 0; i < n; i++) {
      collapses |= Math.abs(prior.pivots[i] * weights[i]) > COLLAPSE;
      weights[i] = 1 / weights[i];
      index += weights[i] < 0 ? 1 : 0;
    }
    Covariance posterior = new Covariance(rows, weights, index, null, free);
    return new Gain(prior, posterior, fit, triangle, rotations, holds, collapses);
  }

  /** Chooses the terms to rotate in. A few cost less that way than the sum would. */
  private boolean[] precise(Covariance prior, RowFit fit) {
    int read = 0;
    for (double weight : fit.weight()) {
      read += weight > 0 ? 1 : 0;
    }
    boolean few = read <= 1 + n / 8;
    boolean[] precise = new boolean[cost.terms];
    for (int j = 0; j < precise.length; j++) {
      double bound = 0;
      for (int e = cost.starts[j]; !few && e < cost.starts[j + 1]; e++) {
        bound += fit.slopes()[e] * fit.slopes()[e] * prior.variances()[cost.columns[e]];
      }
      precise[j] = fit.weight()[j] > 0 && (few || fit.weight()[j] * bound > MILD);
    }
    return precise;
  }

  /** Forms S without the precise terms, and returns whether it has anything in it. */
  private boolean gather(@Nullable RowFit fit, boolean[] precise, double @Nullable [] information) {
    boolean any = information != null;
    if (information == null) {
      Arrays.fill(sum, 0);
    } else {
      System.arraycopy(information, 0, sum, 0, n * n);
    }
    if (fit == null) {
      return any;
    }
    for (int j = 0; j < precise.length; j++) {
      double weight = precise[j] ? 0 : fit.weight()[j];
      any |= weight != 0;
      for (int a = cost.starts[j]; weight != 0 && a < cost.starts[j + 1]; a++) {
        cost.addSlope(fit, j, weight * fit.slopes()[a], sum, cost.columns[a] * n);
      }
    }
    double[] curvature = fit.curvature();
    for (int e = 0; curvature != null && e < curvature.length; e++) {
      int i = cost.curvaturePattern.rows()[e];
      int j = cost.curvaturePattern.columns()[e];
      sum[i * n + j] -= curvature[e];
      sum[j * n + i] = sum[i * n + j];
    }
    return any || curvature != null;
  }

  /** Returns R c for one term, in a workspace. */
  private double[] project(Covariance covariance, RowFit fit, int term) {
    Arrays.fill(vector, 0);
    for (int e = cost.starts[term]; e < cost.starts[term + 1]; e++) {
      int column = cost.columns[e];
      for (int k = 0; k <= column; k++) {
        vector[k] += covariance.rows[k * n + column] * fit.slopes()[e];
      }
    }
    return vector;
  }

  /** Returns the variance of a term's value under a covariance. */
  public double variance(Covariance covariance, RowFit fit, int term) {
    double[] projected = project(covariance, fit, term);
    double variance = 0;
    for (int k = 0; k < n; k++) {
      variance += Math.abs(covariance.pivots[k]) * projected[k] * projected[k];
    }
    return variance;
  }

  /** Returns the covariance at the end of a step. */
  public Covariance propagate(Covariance start, Element element) {
    Covariance end = across(start, element);
    return start.isHeld() ? end.besides(across(start.free(), element)) : end;
  }

  /** Does the same, given that covariance under other holds. */
  Covariance propagate(Covariance start, Element element, Covariance old) {
    Covariance end = across(start, element);
    return start.isHeld() ? end.besides(old.free()) : end;
  }

  private Covariance across(Covariance start, Element element) {
    dense.upperTimes(start.rows, element.flow(), work);
    for (int k = 0; k < n; k++) {
      double pivot = start.pivots[k];
      for (int at = k * n; at < k * n + n; at++) {
        more[at] = pivot * work[at];
      }
    }
    System.arraycopy(element.gramian(), 0, square, 0, n * n);
    dense.addUpperGram(work, more, square);
    boolean signed = start.negativePivots() > 0;
    for (int i = 0; i < n; i++) {
      vector[i] = Math.abs(square[i * n + i]);
      for (int k = 0; signed && k < n; k++) {
        vector[i] += Math.abs(work[k * n + i] * more[k * n + i]);
      }
    }
    double[] rows = new double[n * n];
    double[] pivots = new double[n];
    ldl.factorUpper(square, rows, pivots);
    for (int i = 0; i < n; i++) {
      if ((signed ? Math.abs(pivots[i]) : pivots[i]) < KEPT * vector[i]) {
        return new GramSchmidt(dense, work, start, element.gramian(), vector).covariance();
      }
    }
    return new Covariance(rows, pivots, start.index, null);
  }
}
