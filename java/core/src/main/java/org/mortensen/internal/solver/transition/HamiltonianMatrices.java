package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.solver.cost.Misfit;
import org.mortensen.internal.solver.transition.Dynamics.Group;

/**
 * Assembles the Jacobians of a {@link Hamiltonian} from its last evaluation, whose arrays it
 * shares.
 */
final class HamiltonianMatrices {
  /** Where the additions of {@link Dynamics#targets} go, in an array of at least some size. */
  record Layout(int[] targets, int size) {}

  private final Dynamics dynamics;
  private final Evaluator evaluator;
  private final double[][] jacobian;
  private final double[][] drift;
  private final @Nullable Misfit misfit;
  private final double[][] readings;
  private final double[][] std;
  private final double[] outputCurvature;
  private int[] targets = {};

  HamiltonianMatrices(
      Dynamics dynamics,
      Evaluator evaluator,
      @Nullable Misfit misfit,
      double[][] readings,
      double[][] std) {
    this.dynamics = dynamics;
    this.evaluator = evaluator;
    this.misfit = misfit;
    this.readings = readings;
    this.std = std;
    jacobian = evaluator.jacobian();
    drift = Arrays.stream(dynamics.drift).mapToObj(e -> jacobian[e]).toArray(double[][]::new);
    outputCurvature = new double[misfit == null ? 0 : misfit.outputs.curvaturePattern.size()];
  }

  /** Writes one for each of the first lanes: the full one, or else Gauss-Newton's. */
  void write(boolean curved, Layout layout, double[][] into) {
    for (double[] matrix : into) {
      Arrays.fill(matrix, 0, layout.size(), 0);
    }
    targets = layout.targets();
    int t = 0;
    // The lanes of an entry share a cache line, so they are the inner loop.
    for (double[] entry : drift) {
      int own = targets[t++];
      int adjoint = targets[t++];
      for (int lane = 0; lane < into.length; lane++) {
        into[lane][own] = entry[lane];
        into[lane][adjoint] = -entry[lane];
      }
    }
    Group[] columns = dynamics.forcing;
    for (Correlations.Pair q : dynamics.covariances) {
      t =
          addOuter(
              q.coefficient(),
              jacobian,
              columns[q.first()],
              jacobian,
              columns[q.second()],
              into,
              t);
    }
    int first = t;
    for (int lane = 0; misfit != null && lane < into.length; lane++) {
      t = addReadings(misfit, curved, lane, into[lane], first);
    }
    if (curved) {
      addCurvature(into, t);
    }
  }

  private int addReadings(Misfit misfit, boolean curved, int lane, double[] into, int first) {
    misfit.whiten(lane, readings[lane], std[lane], curved);
    int[] starts = misfit.starts;
    int t = first;
    for (int j = 0; j < misfit.terms; j++) {
      for (int a = starts[j]; a < starts[j + 1]; a++) {
        for (int b = starts[j]; b < starts[j + 1]; b++) {
          into[targets[t++]] += misfit.weights[j] * misfit.slopes[a] * misfit.slopes[b];
        }
      }
    }
    return t;
  }

  private void addCurvature(double[][] into, int first) {
    double[][] hessian = evaluator.hessian();
    int t = first;
    for (int e : dynamics.curvature) {
      for (int lane = 0; lane < into.length; lane++) {
        subtractSymmetric(hessian[e][lane], into[lane], t);
      }
      t += 2;
    }
    Group[] columns = dynamics.forcing;
    Group[] rows = dynamics.mixed;
    for (int k = 0; !dynamics.additive && k < dynamics.covariances.length; k++) {
      int d = dynamics.covariances[k].first();
      int e = dynamics.covariances[k].second();
      double q = dynamics.covariances[k].coefficient();
      t = addOuter(q, jacobian, columns[d], hessian, rows[e], into, t);
      t = addOuter(-q, hessian, rows[d], jacobian, columns[e], into, t);
      t = addOuter(-q, hessian, rows[d], hessian, rows[e], into, t);
    }
    for (int lane = 0; outputCurvature.length > 0 && lane < into.length; lane++) {
      Objects.requireNonNull(misfit).outputs.curvature(lane, readings[lane], outputCurvature);
      for (int e = 0; e < outputCurvature.length; e++) {
        subtractSymmetric(outputCurvature[e], into[lane], t + 2 * e);
      }
    }
  }

  private void subtractSymmetric(double value, double[] into, int t) {
    int one = targets[t];
    int other = targets[t + 1];
    into[one] -= value;
    into[other] -= one == other ? 0 : value;
  }

  private int addOuter(
      double factor,
      double[][] left,
      Group rows,
      double[][] right,
      Group columns,
      double[][] into,
      int first) {
    int t = first;
    for (int a : rows.entries()) {
      for (int b : columns.entries()) {
        int target = targets[t++];
        for (int lane = 0; lane < into.length; lane++) {
          into[lane][target] += factor * left[a][lane] * right[b][lane];
        }
      }
    }
    return t;
  }
}
