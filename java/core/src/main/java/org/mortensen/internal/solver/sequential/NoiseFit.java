package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.mortensen.internal.model.Assumptions.NoiseLevel;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.internal.support.linear.Dense;

/**
 * Finds the noise levels that maximise a discrete record's {@link Likelihood}, by Newton's method
 * in their logarithms with central differences. Its last Hessian gives their std values.
 */
public final class NoiseFit {
  /**
   * The step of the differences. Their error, a third of its square, is far below any level's std.
   */
  private static final double DIFFERENCE = 0.01;

  /** No step changes a level by more than the exponential of this. */
  private static final double LONGEST_STEP = 1.5;

  /** It stops when a step would gain less than this, and so move less than 0.5% of a std. */
  private static final double GAIN = 1e-5;

  /** A level is not fixed by the data if its logarithm has a larger std than this. */
  private static final double UNFIXED = 1;

  /** A step that gains less would move the levels by less than a seventh of their std. */
  private static final double NO_MATTER = 0.01;

  private static final int MOST_ITERATIONS = 60;

  /** The model and the record with the fitted levels. */
  public record Fitted(Model model, Measurements measurements, List<Evidence.Level> levels) {}

  /** The slopes of minus the log-likelihood, and the eigenvectors and values of its Hessian. */
  private record Local(double[] gradient, double[][] vectors, double[] values) {
    /** Returns the same without the slopes that lead only further into a plateau. */
    Local settled() {
      double[] rest = gradient.clone();
      for (int k = 0; k < rest.length; k++) {
        double slope = Dense.dot(vectors[k], gradient);
        double curvature = Math.abs(values[k]);
        if (curvature * UNFIXED * UNFIXED < 1 && slope * slope < 2 * NO_MATTER * curvature) {
          for (int i = 0; i < rest.length; i++) {
            rest[i] -= slope * vectors[k][i];
          }
        }
      }
      return new Local(rest, vectors, values);
    }

    /** Returns the inverse Hessian times a vector, with each eigenvalue made positive. */
    double[] solve(double[] b) {
      double[] x = new double[b.length];
      for (int k = 0; k < b.length; k++) {
        double along = Dense.dot(vectors[k], b) / Math.max(Math.abs(values[k]), 1e-8);
        for (int i = 0; i < b.length; i++) {
          x[i] += along * vectors[k][i];
        }
      }
      return x;
    }
  }

  private final Likelihood likelihood;
  private final Execution execution;
  private final int count;

  private NoiseFit(Likelihood likelihood, int count, Execution execution) {
    this.likelihood = likelihood;
    this.count = count;
    this.execution = execution;
  }

  /** Fits the levels that a model marks. Warnings go to the execution. */
  public static Fitted of(
      Model model, Measurements measurements, boolean search, Execution execution) {
    List<NoiseLevel> levels = model.variables().assumptions().fitted();
    Likelihood likelihood = new Likelihood(model, measurements, search, execution);
    return new NoiseFit(likelihood, levels.size(), execution).run(levels);
  }

  private Fitted run(List<NoiseLevel> levels) {
    double[] logs = new double[count];
    for (int iteration = 0; ; iteration++) {
      execution.advance("noise levels", iteration, MOST_ITERATIONS);
      double here = likelihood.centre(logs);
      Local local = differentiate(logs, here).settled();
      double[] step = local.solve(local.gradient);
      double gain = Dense.dot(step, local.gradient) / 2;
      double[] next = gain > GAIN && iteration < MOST_ITERATIONS ? climb(logs, step, here) : logs;
      if (Arrays.equals(next, logs) && (iteration >= MOST_ITERATIONS || !likelihood.renew())) {
        execution.advance("noise levels", MOST_ITERATIONS, MOST_ITERATIONS);
        return conclude(levels, logs, local, gain);
      }
      logs = next;
    }
  }

  private Local differentiate(double[] logs, double here) {
    List<double[]> points = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      for (int j = 0; j <= i; j++) {
        for (int sign = 1; sign >= -1; sign -= 2) {
          double[] point = logs.clone();
          point[i] = logs[i] + sign * DIFFERENCE;
          point[j] = logs[j] + sign * DIFFERENCE;
          points.add(point);
        }
      }
    }
    double[] rises = new double[points.size()];
    execution.forEach(rises.length, k -> rises[k] = here - likelihood.near(points.get(k)));
    if (!Double.isFinite(Arrays.stream(rises).sum())) {
      throw Warnings.unfitted();
    }
    double[] gradient = new double[count];
    DMatrixRMaj hessian = new DMatrixRMaj(count, count);
    for (int i = 0; i < count; i++) {
      int own = i * (i + 3);
      gradient[i] = (rises[own] - rises[own + 1]) / (2 * DIFFERENCE);
      hessian.set(i, i, (rises[own] + rises[own + 1]) / (DIFFERENCE * DIFFERENCE));
      for (int j = 0; j < i; j++) {
        int both = i * (i + 1) + 2 * j;
        double along = (rises[both] + rises[both + 1]) / (DIFFERENCE * DIFFERENCE);
        hessian.set(i, j, (along - hessian.get(i, i) - hessian.get(j, j)) / 2);
        hessian.set(j, i, hessian.get(i, j));
      }
    }
    var eigen = DecompositionFactory_DDRM.eig(count, true, true);
    if (!eigen.decompose(hessian)) {
      throw Warnings.unfitted();
    }
    double[][] vectors = new double[count][];
    double[] values = new double[count];
    Arrays.setAll(vectors, k -> eigen.getEigenVector(k).data);
    Arrays.setAll(values, k -> eigen.getEigenvalue(k).real);
    return new Local(gradient, vectors, values);
  }

  /**
   * Returns a better point against a step, or else the same. Far below a level, the likelihood is
   * exponential in its logarithm and Newton's step is too short, so longer ones are tried too.
   */
  private double[] climb(double[] logs, double[] step, double here) {
    double longest = LONGEST_STEP / Arrays.stream(step).map(Math::abs).max().orElseThrow();
    double[] best = logs;
    double highest = here;
    double length = Math.min(1, longest);
    for (int halvings = 0; halvings < 12; ) {
      double share = length;
      double[] point = new double[count];
      Arrays.setAll(point, i -> logs[i] - share * step[i]);
      double value = likelihood.near(point);
      boolean better = value > highest;
      if (better) {
        best = point;
        highest = value;
      }
      if (better ? halvings > 0 || 2 * length > longest : highest > here) {
        break;
      }
      length *= better ? 2 : 0.5;
      halvings += better ? 0 : 1;
    }
    return best;
  }

  private Fitted conclude(List<NoiseLevel> levels, double[] logs, Local local, double gain) {
    Model model = likelihood.model(logs);
    Variables variables = model.variables();
    List<Evidence.Level> found = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      NoiseLevel level = levels.get(k);
      double[] unit = new double[count];
      unit[k] = 1;
      double spread = Math.sqrt(local.solve(unit)[k]);
      double std =
          (level.outputs() ? variables.outputStd() : variables.disturbanceStd())
              [level.members()[0]];
      found.add(new Evidence.Level(level.name(), std, std * spread));
      if (spread > UNFIXED) {
        execution.warn(Warnings.unfixed(level.name(), std));
      }
    }
    if (gain > NO_MATTER) {
      execution.warn(Warnings.roughlyFitted(Math.sqrt(2 * gain)));
    }
    return new Fitted(model, likelihood.measurements(logs), List.copyOf(found));
  }
}
