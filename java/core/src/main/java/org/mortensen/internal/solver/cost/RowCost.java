package org.mortensen.internal.solver.cost;

import java.util.Arrays;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.SparsityPattern;

/** Evaluates the cost of rows, one in each lane. A workspace: not thread-safe. */
public final class RowCost {
  /** Where each term's entries of {@link RowFit#slopes} start, and the state of each entry. */
  public final int[] starts;

  public final int[] columns;
  public final SparsityPattern curvaturePattern;
  public final int terms;

  private final Misfit misfit;
  private final Outputs outputs;
  private final int[] owners;
  private final Row[] rows;
  private final double[][] multipliers;
  private boolean full;
  private boolean curved;

  public RowCost(Model model, int lanes) {
    misfit = new Misfit(model, lanes);
    outputs = misfit.outputs;
    starts = misfit.starts;
    columns = misfit.columns;
    curvaturePattern = outputs.curvaturePattern;
    terms = model.outputs();
    owners = new int[columns.length];
    for (int j = 0; j < terms; j++) {
      Arrays.fill(owners, starts[j], starts[j + 1], j);
    }
    rows = new Row[lanes];
    multipliers = new double[lanes][];
  }

  /** Returns whether a row's slopes and weights are the same at every state. */
  public boolean isQuadratic() {
    return misfit.isQuadratic();
  }

  public void load(int lane, Row row, double[] x, double[] multipliers) {
    rows[lane] = row;
    this.multipliers[lane] = multipliers;
    outputs.evaluator.load(lane, row.time(), row.inputs(), x, x.length);
  }

  public void evaluate(boolean curvature, int count) {
    full = curvature;
    curved = curvature && curvaturePattern.size() > 0;
    for (int lane = 0; curved && lane < count; lane++) {
      misfit.weigh(lane, multipliers[lane], rows[lane].readings(), rows[lane].std());
    }
    if (count > 0) {
      outputs.evaluate(curved, count);
    }
  }

  /** Returns what {@link #evaluate} found in a lane. */
  public RowFit fit(int lane) {
    Row row = rows[lane];
    double cost = misfit.whiten(lane, row.readings(), row.std(), full);
    double[] pull = new double[terms];
    for (int j = 0; j < terms; j++) {
      pull[j] = misfit.forces[j] - multipliers[lane][j];
    }
    double all = 0;
    for (double slope : misfit.slopes) {
      all += slope;
    }
    double[] curvature = null;
    if (curved) {
      curvature = new double[curvaturePattern.size()];
      outputs.curvature(lane, row.readings(), curvature);
    }
    return new RowFit(
        Double.isFinite(cost + all) ? cost : Double.NaN,
        misfit.slopes.clone(),
        pull,
        misfit.weights.clone(),
        curvature);
  }

  /** Writes c x for each term. */
  public void times(RowFit fit, double[] x, double[] into) {
    double[] slopes = fit.slopes();

    for (int e = 0, j = 0; j < terms; j++) {
      double sum = 0;
      for (int end = starts[j + 1]; e < end; e++) {
        sum += slopes[e] * x[columns[e]];
      }
      into[j] = sum;
    }
  }

  /** Adds a multiple of each term's c to a vector. */
  public void addSlopes(RowFit fit, double[] factors, double[] into) {
    double[] slopes = fit.slopes();
    for (int e = 0; e < slopes.length; e++) {
      into[columns[e]] += factors[owners[e]] * slopes[e];
    }
  }

  /** Adds a multiple of one term's c to a vector that starts at an index. */
  public void addSlope(RowFit fit, int term, double factor, double[] into, int at) {
    for (int e = starts[term]; e < starts[term + 1]; e++) {
      into[at + columns[e]] += factor * fit.slopes()[e];
    }
  }

  /** Adds the fit's curvature times x to a vector. */
  public void addCurvature(RowFit fit, double[] x, double[] into) {
    double[] curvature = fit.curvature();
    for (int e = 0; curvature != null && e < curvature.length; e++) {
      int i = curvaturePattern.rows()[e];
      int j = curvaturePattern.columns()[e];
      into[i] += curvature[e] * x[j];
      into[j] += i == j ? 0 : curvature[e] * x[i];
    }
  }
}
