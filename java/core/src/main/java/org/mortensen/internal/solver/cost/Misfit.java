package org.mortensen.internal.solver.cost;

import java.util.Arrays;
import org.mortensen.internal.model.Loss;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Variables;

/**
 * The cost of readings at a point in each lane, as one term for each output: a loss of the whitened
 * residual r = (y - h) / std. Discrete rows and continuous signals both use it. A workspace: not
 * thread-safe.
 */
public final class Misfit {
  public final Outputs outputs;
  public final int terms;

  /** What {@link #whiten} found: each term's r, and the entries of c = -dr/dx. Both 0 if unread. */
  public final double[] residuals;

  public final double[] slopes;

  /** Each term's loss has this slope, and this second derivative or a positive stand-in for it. */
  public final double[] forces;

  public final double[] weights;

  private final Variables variables;
  private final Loss[] losses;

  public Misfit(Model model, int lanes) {
    variables = model.variables();
    outputs = new Outputs(model, lanes);
    terms = model.outputs();
    losses = variables.assumptions().losses().toArray(Loss[]::new);
    residuals = new double[terms];
    slopes = new double[outputs.columns.length];
    forces = new double[terms];
    weights = new double[terms];
  }

  /**
   * Returns, for each output, what one reading subtracts from the log-likelihood besides its cost.
   */
  public static double[] logNormalisers(Variables variables) {
    double[] each = new double[variables.outputs().size()];
    Arrays.setAll(
        each,
        j ->
            Math.log(variables.outputStd()[j])
                + variables.assumptions().losses().get(j).logNormaliser());
    return each;
  }

  /** Returns whether the slopes and weights are the same at every state. */
  public boolean isQuadratic() {
    return outputs.areLinear() && Arrays.stream(losses).allMatch(Loss.GAUSSIAN::equals);
  }

  /**
   * Fills the terms from a lane of the evaluated outputs, and returns their cost.
   *
   * @param curvature false for the weights of iteratively reweighted least squares
   */
  public double whiten(int lane, double[] readings, double[] std, boolean curvature) {
    double cost = 0;
    for (int j = 0; j < terms; j++) {
      boolean read = !Double.isNaN(readings[j]);
      double precision = 1 / std[j];
      double r = variables.residual(j, readings[j], outputs.value(lane, j)) * precision;
      for (int e = outputs.starts[j]; e < outputs.starts[j + 1]; e++) {
        slopes[e] = read ? outputs.slope(lane, e) * precision : 0;
      }
      double weight = losses[j].weight(r);
      residuals[j] = r;
      forces[j] = weight * r;
      weights[j] = !read ? 0 : curvature ? losses[j].curvature(r) : weight;
      cost += losses[j].cost(r);
    }
    return cost;
  }

  /** Gives a lane's outputs the weights of the Hessian that multipliers of its terms ask for. */
  public void weigh(int lane, double[] multipliers, double[] std) {
    for (int j = 0; j < terms; j++) {
      outputs.weigh(lane, j, multipliers[j] / std[j]);
    }
  }
}
