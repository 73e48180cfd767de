package org.mortensen.internal.solver.cost;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Loss;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Variables;

/**
 * The cost of readings at a point in each lane, as one term for each output: a loss of the whitened
 * residual r = (y - h) / std, after any {@link Decorrelation}. Discrete rows and continuous signals
 * both use it. A workspace: not thread-safe.
 */
public final class Misfit {
  public final Outputs outputs;
  public final int terms;

  /** Where each term's entries of {@link #slopes} start, and the state of each entry. */
  public final int[] starts;

  public final int[] columns;

  /** What {@link #whiten} found: each term's r, and the entries of c = -dr/dx. Both 0 if unread. */
  public final double[] residuals;

  public final double[] slopes;

  /** Each term's loss has this slope, and this second derivative or a positive stand-in for it. */
  public final double[] forces;

  public final double[] weights;
  private final Variables variables;
  private final Loss[] losses;
  private final double[] logNormalisers;
  private final Decorrelation[] groups;

  /** For each entry of the outputs' Jacobian, its place among the slopes. */
  private final int[] places;

  public Misfit(Model model, int lanes) {
    variables = model.variables();
    outputs = new Outputs(model, lanes);
    terms = model.outputs();
    losses = variables.assumptions().losses().toArray(Loss[]::new);
    Correlations noise = variables.experiment().noise();
    groups =
        noise.groups().stream().map(g -> new Decorrelation(noise, g)).toArray(Decorrelation[]::new);
    BitSet[] seen = seenByTerms();
    starts = new int[terms + 1];
    places = new int[outputs.columns.length];
    for (int j = 0; j < terms; j++) {
      starts[j + 1] = starts[j] + seen[j].cardinality();
      for (int e = outputs.starts[j]; e < outputs.starts[j + 1]; e++) {
        places[e] = starts[j] + seen[j].get(0, outputs.columns[e]).cardinality();
      }
    }
    columns = Arrays.stream(seen).flatMapToInt(BitSet::stream).toArray();
    residuals = new double[terms];
    slopes = new double[columns.length];
    forces = new double[terms];
    weights = new double[terms];
    logNormalisers = new double[terms];
    Arrays.setAll(
        logNormalisers, j -> Math.log(variables.outputStd()[j]) + losses[j].logNormaliser());
  }

  /** Returns the states that each term sees. Those of one group all see the same. */
  private BitSet[] seenByTerms() {
    BitSet[] seen = new BitSet[terms];
    for (int j = 0; j < terms; j++) {
      seen[j] = new BitSet();
      IntStream.range(outputs.starts[j], outputs.starts[j + 1])
          .map(e -> outputs.columns[e])
          .forEach(seen[j]::set);
    }
    for (Decorrelation group : groups) {
      BitSet all = new BitSet();
      for (int j : group.members) {
        all.or(seen[j]);
        seen[j] = all;
      }
    }
    return seen;
  }

  /**
   * Returns what a row's readings subtract from the log-likelihood besides their cost and the
   * factors by which their std varies.
   *
   * @param counts how many readings each stands for; empty if one
   */
  public double logNormaliser(double[] readings, int[] counts) {
    double sum = 0;
    for (int j = 0; j < terms; j++) {
      sum +=
          Double.isNaN(readings[j]) ? 0 : (counts.length == 0 ? 1 : counts[j]) * logNormalisers[j];
    }
    for (Decorrelation group : groups) {
      sum += group.logDeterminant(readings);
    }
    return sum;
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
    if (groups.length > 0) {
      Arrays.fill(slopes, 0);
    }
    for (int j = 0; j < terms; j++) {
      boolean read = !Double.isNaN(readings[j]);
      double precision = read ? 1 / std[j] : 0;
      residuals[j] = variables.residual(j, readings[j], outputs.value(lane, j)) * precision;
      for (int e = outputs.starts[j]; e < outputs.starts[j + 1]; e++) {
        slopes[places[e]] = read ? outputs.slope(lane, e) * precision : 0;
      }
    }
    for (Decorrelation group : groups) {
      decorrelate(group.members, group.inverse(readings));
    }
    double cost = 0;
    for (int j = 0; j < terms; j++) {
      double r = residuals[j];
      double weight = losses[j].weight(r);
      forces[j] = weight * r;
      weights[j] = Double.isNaN(readings[j]) ? 0 : curvature ? losses[j].curvature(r) : weight;
      cost += losses[j].cost(r);
    }
    return cost;
  }

  private void decorrelate(int[] members, double[] inverse) {
    int size = members.length;
    for (int a = size - 1; a >= 0; a--) {
      int j = members[a];
      for (int b = a; b >= 0; b--) {
        double factor = inverse[a * size + b];
        double kept = b == a ? 0 : 1;
        residuals[j] = kept * residuals[j] + factor * residuals[members[b]];
        for (int e = starts[j], from = starts[members[b]]; e < starts[j + 1]; e++, from++) {
          slopes[e] = kept * slopes[e] + factor * slopes[from];
        }
      }
    }
  }

  /** Gives a lane's outputs the weights of the Hessian that multipliers of its terms ask for. */
  public void weigh(int lane, double[] multipliers, double[] readings, double[] std) {
    for (int j = 0; j < terms; j++) {
      outputs.weigh(lane, j, Double.isNaN(readings[j]) ? 0 : multipliers[j] / std[j]);
    }
    for (Decorrelation group : groups) {
      int[] members = group.members;
      double[] inverse = group.inverse(readings);
      for (int b = 0; b < members.length; b++) {
        double sum = 0;
        for (int a = b; a < members.length; a++) {
          sum += inverse[a * members.length + b] * multipliers[members[a]];
        }
        outputs.weigh(lane, members[b], sum == 0 ? 0 : sum / std[members[b]]);
      }
    }
  }
}
