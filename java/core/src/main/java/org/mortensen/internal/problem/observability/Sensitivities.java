package org.mortensen.internal.problem.observability;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.support.ode.Integrator;
import org.mortensen.run.NoSolutionException;

/**
 * The local test of observability. Along an undisturbed path, S = dx(t)/dx(start) solves S' = Df S,
 * and the rows Dh S say how the outputs answer a change of the start. A change that all of them
 * miss is a null vector of the stacked rows.
 */
final class Sensitivities implements Integrator.Field {
  private static final int MOST_STATES = 100;
  private static final double TOLERANCE = 1e-9;
  private static final double RANK_THRESHOLD = 1e-8;
  private static final double ROUNDING = 1e-13;

  /** A state is named if this much of its unit vector lies in the null space. */
  private static final double SHARE = 1e-2;

  /** The multiplications that the test may take: about a second's worth. */
  private static final long BUDGET = 500_000_000;

  private static final int CALL_COST = 2000;

  private final Model model;
  private final Measurements record;
  private final Evaluator evaluator;
  private final SparsityPattern pattern;
  private final int n;
  private final List<double[]> rows = new ArrayList<>();
  private long spent;

  Sensitivities(Model model, Measurements record) {
    this.model = model;
    this.record = record;
    evaluator = model.evaluator(1);
    pattern = model.jacobianPattern();
    n = model.states();
  }

  /** Returns the states that the null space involves, unless the test is too costly or fails. */
  Optional<BitSet> indistinct() {
    if (n > MOST_STATES || record.end() <= record.start()) {
      return Optional.empty();
    }
    boolean complete = follow();
    BitSet found = nullStates();
    // Part of a path can show that all states are seen, but not that some are not.
    return complete || found.isEmpty() ? Optional.of(found) : Optional.empty();
  }

  @Override
  public void rate(double time, double[] state, double[] rate) {
    spent += CALL_COST + (long) n * (pattern.size() + 10L * n);
    if (spent > BUDGET) {
      throw new NoSolutionException("the test of observability is out of time");
    }
    double[] product = linearise(time, state);
    for (int i = 0; i < n; i++) {
      rate[i] = evaluator.values()[i][0];
    }
    System.arraycopy(product, 0, rate, n, n * n);
  }

  /** Collects the rows, and returns whether it reached the end. */
  private boolean follow() {
    double[] mean = model.variables().mean();
    double[] std = model.variables().std();
    double[] start = new double[n + n * n];
    double[] scale = new double[start.length];
    for (int i = 0; i < n; i++) {
      // The mean itself is often special, such as a point of rest.
      double size = Math.min(std[i], mean[i] == 0 ? 1 : Math.abs(mean[i]));
      start[i] = mean[i] + size * (0.1 + 0.2 * (i * Math.sqrt(2) % 1));
      start[n + i * n + i] = std[i];
      scale[i] = std[i] > 0 ? std[i] : 1;
      Arrays.fill(scale, n + i * n, n + (i + 1) * n, scale[i]);
    }
    // The times crowd at the start, where fast states still show.
    double[] times = new double[50 + 4 * n / model.outputs()];
    double span = record.end() - record.start();
    Arrays.setAll(times, k -> record.start() + span * Math.pow(k / (times.length - 1.0), 3));
    try {
      new Integrator("the path", TOLERANCE, scale, record.signals().breakpoints())
          .solve(this, record.start(), start, times, (state, k) -> observe(times[k], state));
      return true;
    } catch (NoSolutionException e) {
      return false;
    }
  }

  private void observe(double time, double[] state) {
    double[] product = linearise(time, state);
    for (int j = n; j < n + model.outputs(); j++) {
      double[] row = Arrays.copyOfRange(product, j * n, (j + 1) * n);
      double size = Arrays.stream(row).map(Math::abs).max().orElse(0);
      if (size > 0 && Double.isFinite(size)) {
        rows.add(Arrays.stream(row).map(entry -> entry / size).toArray());
      }
    }
  }

  /** Returns Dg S, row by row. */
  private double[] linearise(double time, double[] state) {
    double[] inputs = new double[model.inputs()];
    record.signals().inputs(time, inputs);
    evaluator.time()[0] = time;
    for (int i = 0; i < n; i++) {
      evaluator.point()[i][0] = state[i];
    }
    for (int i = 0; i < inputs.length; i++) {
      evaluator.inputs()[i][0] = inputs[i];
    }
    evaluator.evaluate(Order.JACOBIAN, 1);
    double[] product = new double[(n + model.outputs()) * n];
    for (int k = 0; k < pattern.size(); k++) {
      int column = pattern.columns()[k];
      double slope = evaluator.jacobian()[k][0];
      for (int c = 0; column < n && c < n; c++) {
        product[pattern.rows()[k] * n + c] += slope * state[n + column * n + c];
      }
    }
    return product;
  }

  private BitSet nullStates() {
    while (rows.size() < n) {
      rows.add(new double[n]);
    }
    // Columns of equal size make the test blind to the states' units.
    for (int c = 0; c < n; c++) {
      double size = 0;
      for (double[] row : rows) {
        size = Math.max(size, Math.abs(row[c]));
      }
      for (double[] row : rows) {
        row[c] = size > ROUNDING ? row[c] / size : 0;
      }
    }
    var svd =
        new SingularValueDecomposition(new Array2DRowRealMatrix(rows.toArray(double[][]::new)));
    double[] singular = svd.getSingularValues();
    BitSet found = new BitSet();
    for (int i = 0; i < n; i++) {
      double square = 0;
      for (int k = n - 1; k >= 0 && singular[k] <= RANK_THRESHOLD * singular[0]; k--) {
        square += Math.pow(svd.getV().getEntry(i, k), 2);
      }
      found.set(i, square > SHARE * SHARE && model.variables().std()[i] > 0);
    }
    return found;
  }
}
