package org.mortensen.internal.solver.cost;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;

/**
 * The outputs h alone, at a point in each lane. One that has no reading at a point need not be
 * finite there. A workspace: not thread-safe.
 */
public final class Outputs {
  /** Where each output's entries of the Jacobian start, and the state of each entry. */
  public final int[] starts;

  public final int[] columns;

  /** The upper triangle of the weighted sum of the outputs' Hessians. */
  public final SparsityPattern curvaturePattern;

  /** Callers write its time, inputs and point. */
  public final Evaluator evaluator;

  private final Model model;
  private final Model part;
  private final int n;
  private final int r;

  private final double[][] values;
  private final double[][] jacobian;
  private final Map<BitSet, Evaluator> partial = new HashMap<>();

  public Outputs(Model model, int lanes) {
    this.model = model;
    n = model.states();
    r = model.outputs();
    part = partOf(model);
    starts = part.jacobianPattern().starts(n, r);
    columns = part.jacobianPattern().columns();
    curvaturePattern = part.hessianPattern();
    evaluator = part.evaluator(lanes);
    values = evaluator.values();
    jacobian = evaluator.jacobian();
  }

  /** Returns the model that computes only the outputs. */
  public static Model partOf(Model model) {
    BitSet all = new BitSet();
    all.set(model.states(), model.states() + model.outputs());
    return model.restrictedTo(all);
  }

  /** Returns the results of a model that are the outputs with a reading. */
  public static BitSet read(int states, double[] readings) {
    BitSet read = new BitSet();
    for (int j = 0; j < readings.length; j++) {
      read.set(states + j, !Double.isNaN(readings[j]));
    }
    return read;
  }

  public boolean areLinear() {
    return curvaturePattern.size() == 0 && !part.hasCorners();
  }

  /** Sets the weight of an output's Hessian. It must be 0 if there is no reading. */
  public void weigh(int lane, int output, double weight) {
    evaluator.weights()[n + output][lane] = weight;
  }

  public void evaluate(boolean curvature, int count) {
    evaluator.evaluate(curvature ? Order.HESSIAN : Order.JACOBIAN, count);
  }

  public double value(int lane, int output) {
    return values[n + output][lane];
  }

  public double slope(int lane, int entry) {
    return jacobian[entry][lane];
  }

  /** Writes a lane's weighted Hessian, in which only the outputs with a reading take part. */
  public void curvature(int lane, double[] readings, double[] into) {
    double[][] hessian = evaluator.hessian();
    double sum = 0;
    for (int e = 0; e < into.length; e++) {
      into[e] = hessian[e][lane];
      sum += into[e];
    }
    if (!Double.isFinite(sum)) {
      curvatureOfSome(lane, read(n, readings), into);
    }
  }

  /** A weight of 0 does not cancel an infinite term, so the others are compiled without it. */
  private void curvatureOfSome(int lane, BitSet read, double[] into) {
    Model smaller = model.restrictedTo(read);
    Evaluator single = partial.computeIfAbsent(read, unused -> smaller.evaluator(1));
    single.time()[0] = evaluator.time()[lane];
    copyLane(evaluator.point(), lane, single.point());
    copyLane(evaluator.inputs(), lane, single.inputs());
    copyLane(evaluator.weights(), lane, single.weights());
    single.evaluate(Order.HESSIAN, 1);
    Arrays.fill(into, 0);
    SparsityPattern some = smaller.hessianPattern();
    for (int e = 0, k = 0; e < into.length && k < some.size(); e++) {
      if (curvaturePattern.rows()[e] == some.rows()[k]
          && curvaturePattern.columns()[e] == some.columns()[k]) {
        into[e] = single.hessian()[k++][0];
      }
    }
  }

  private static void copyLane(double[][] from, int lane, double[][] to) {
    for (int i = 0; i < to.length; i++) {
      to[i][0] = from[i][lane];
    }
  }
}
