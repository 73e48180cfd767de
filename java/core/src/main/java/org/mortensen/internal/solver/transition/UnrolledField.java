package org.mortensen.internal.solver.transition;

import static org.mortensen.internal.support.unroll.Term.ZERO;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Inlined;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.solver.cost.Outputs;
import org.mortensen.internal.support.unroll.Code;
import org.mortensen.internal.support.unroll.Loop;
import org.mortensen.internal.support.unroll.Term;

/**
 * Writes one Runge-Kutta stage of the {@link Hamiltonian} as straight-line code, with the model
 * inlined. The loop sums the earlier stages' slopes up to its end s. Then it writes the slopes and
 * the matrix of stage s, and returns the rate of the cost.
 */
final class UnrolledField {
  /**
   * The tables with a row for each stage. A row of signals holds t, the inputs and the readings.
   */
  static final int SLOPES = 0;

  static final int MATRICES = 1;
  static final int SIGNALS = 2;

  /**
   * The last table has four rows: the start with the step's length, the stage's weights, the
   * disturbances' covariances with the outputs' 1 / std, and the step's end.
   */
  static final int ARGUMENTS = 3;

  static final int START = 0;
  static final int WEIGHTS = 1;
  static final int LEVELS = 2;
  static final int END = 3;

  private final Dynamics dynamics;
  private final int n;
  private final int m;
  private final Order order;
  private final Code code = new Code();
  private final Term[] z;
  private final Term[] slopes;
  private final Term[][] matrix;
  private final Code.Row signals;
  private final Code.Row levels;
  private Term cost = ZERO;

  private UnrolledField(Dynamics dynamics, Order order) {
    this.dynamics = dynamics;
    this.order = order;
    n = dynamics.n;
    m = dynamics.model.disturbances();
    z = stagePoint(code, 2 * n, i -> i % n < dynamics.moving && (i < n || order != Order.VALUES));
    slopes = zeros(2 * n);
    matrix = new Term[2 * n][];
    Arrays.setAll(matrix, i -> zeros(2 * n));
    signals = code.node(code.table(SIGNALS));
    levels = code.row(code.table(ARGUMENTS), LEVELS);
  }

  /**
   * Returns the code, unless it is too long.
   *
   * @param order as for {@link Hamiltonian#evaluate}
   */
  static Optional<Loop> write(Dynamics dynamics, Order order, boolean withMatrix) {
    UnrolledField field = new UnrolledField(dynamics, order);
    field.addRates();
    if (dynamics.continuous && order != Order.VALUES) {
      field.addReadings();
    }
    return field.finish(withMatrix);
  }

  private static Term[] zeros(int count) {
    Term[] zeros = new Term[count];
    Arrays.fill(zeros, ZERO);
    return zeros;
  }

  /**
   * Writes the loop, and returns the stage's point. The step's length follows it in the start.
   *
   * @param varies whether an entry has slopes that matter
   */
  static Term[] stagePoint(Code code, int size, IntPredicate varies) {
    Code.Table arguments = code.table(ARGUMENTS);
    Code.Table earlier = code.table(SLOPES);
    Code.Row weights = code.row(arguments, WEIGHTS);
    Term[] sums = new Term[size];
    Arrays.setAll(sums, i -> varies.test(i) ? code.variable(ZERO) : ZERO);
    code.overIndex(
        () -> {
          Term weight = code.keep(weights.atIndex());
          Code.Row slope = code.node(earlier);
          for (int i = 0; i < size; i++) {
            if (sums[i] instanceof Code.Variable sum) {
              code.assign(sum, sum.plus(weight.times(slope.at(i))));
            }
          }
        });
    Code.Row start = code.row(arguments, START);
    Term h = code.keep(start.at(size));
    Term[] point = new Term[size];
    Arrays.setAll(point, i -> code.share(start.at(i).plus(h.times(sums[i]))));
    return point;
  }

  private Inlined inline(Model part, Order wanted, Term[] disturbances) {
    Term[] point = Arrays.copyOf(z, n + m);
    System.arraycopy(disturbances, 0, point, n, m);
    Term[] inputs = new Term[part.inputs()];
    Arrays.setAll(inputs, j -> signals.at(1 + j));
    return new Inlined(code, part.program(wanted), signals.at(0), point, inputs);
  }

  private void addRates() {
    Inlined rates = inline(dynamics.rates, order, zeros(m));
    rates.weigh(0, Arrays.copyOfRange(z, n, 2 * n));
    Term[] v = zeros(m);
    Term[][] forcing = order == Order.VALUES ? new Term[0][] : forcing(rates);
    Term[] gradients = zeros(m);
    for (int d = 0; d < forcing.length; d++) {
      for (int i = 0; i < n; i++) {
        gradients[d] = gradients[d].plus(forcing[d][i].times(z[n + i]));
      }
      gradients[d] = code.share(gradients[d]);
    }
    for (int k = 0; k < dynamics.covariances.length; k++) {
      Correlations.Pair q = dynamics.covariances[k];
      v[q.first()] = code.share(v[q.first()].plus(levels.at(k).times(gradients[q.second()])));
    }
    for (int d = 0; d < m; d++) {
      cost = cost.plus(gradients[d].times(v[d]));
    }
    if (!dynamics.additive && order != Order.VALUES) {
      rates = inline(dynamics.rates, order, v);
      rates.weigh(0, Arrays.copyOfRange(z, n, 2 * n));
    }
    for (int i = 0; i < n; i++) {
      slopes[i] = rates.value(i);
      for (int d = 0; dynamics.additive && d < forcing.length; d++) {
        slopes[i] = slopes[i].plus(forcing[d][i].times(v[d]));
      }
    }
    if (order != Order.VALUES) {
      addDerivatives(rates, forcing);
    }
  }

  /** Returns each disturbance's column of F. */
  private Term[][] forcing(Inlined rates) {
    Term[][] columns = new Term[m][];
    Arrays.setAll(columns, d -> spread(dynamics.forcing[d], rates::jacobian));
    return columns;
  }

  private Term[] spread(Dynamics.Group group, IntFunction<Term> entry) {
    Term[] vector = zeros(n);
    for (int k = 0; k < group.entries().length; k++) {
      vector[group.states()[k]] = entry.apply(group.entries()[k]);
    }
    return vector;
  }

  private void addDerivatives(Inlined rates, Term[][] forcing) {
    SparsityPattern pattern = dynamics.rates.jacobianPattern();
    for (int e : dynamics.drift) {
      int i = pattern.rows()[e];
      int j = pattern.columns()[e];
      slopes[n + j] = slopes[n + j].minus(rates.jacobian(e).times(z[n + i]));
      matrix[i][j] = rates.jacobian(e);
      matrix[n + j][n + i] = ZERO.minus(rates.jacobian(e));
    }
    for (int k = 0; k < dynamics.covariances.length; k++) {
      int d = dynamics.covariances[k].first();
      int e = dynamics.covariances[k].second();
      addOuter(levels.at(k), 0, forcing[d], n, forcing[e]);
      if (order == Order.HESSIAN) {
        Term[] left = spread(dynamics.mixed[d], rates::hessian);
        Term[] right = spread(dynamics.mixed[e], rates::hessian);
        addOuter(levels.at(k), 0, forcing[d], 0, right);
        addOuter(ZERO.minus(levels.at(k)), n, left, n, forcing[e]);
        addOuter(ZERO.minus(levels.at(k)), n, left, 0, right);
      }
    }
    subtractCurvature(rates, dynamics.rates.hessianPattern());
  }

  private void addOuter(Term factor, int top, Term[] rows, int left, Term[] columns) {
    for (int i = 0; i < n; i++) {
      Term scaled = code.share(factor.times(rows[i]));
      for (int j = 0; j < n; j++) {
        matrix[top + i][left + j] = matrix[top + i][left + j].plus(scaled.times(columns[j]));
      }
    }
  }

  private void subtractCurvature(Inlined part, SparsityPattern upper) {
    for (int e = 0; order == Order.HESSIAN && e < upper.size(); e++) {
      int i = upper.rows()[e];
      int j = upper.columns()[e];
      if (j < n) {
        matrix[n + i][j] = matrix[n + i][j].minus(part.hessian(e));
        matrix[n + j][i] = i == j ? matrix[n + i][j] : matrix[n + j][i].minus(part.hessian(e));
      }
    }
  }

  private void addReadings() {
    Model part = Outputs.partOf(dynamics.model);
    Inlined outputs = inline(part, order, zeros(m));
    SparsityPattern pattern = part.jacobianPattern();
    int[] starts = pattern.starts(n, part.outputs());
    Term[] weights = new Term[part.outputs()];
    for (int o = 0; o < weights.length; o++) {
      Term precision = levels.at(dynamics.covariances.length + o);
      Term miss = code.share(signals.at(1 + part.inputs() + o).minus(outputs.value(n + o)));
      double period = part.variables().outputPeriod()[o];
      miss = period == 0 ? miss : miss.minus(miss.over(Term.of(period)).rounded().times(period));
      Term residual = code.share(miss.times(precision));
      cost = cost.plus(residual.times(residual));
      weights[o] = code.share(residual.times(precision));
      Term[] gradient = zeros(n);
      for (int e = starts[o]; e < starts[o + 1]; e++) {
        int j = pattern.columns()[e];
        gradient[j] = code.share(outputs.jacobian(e).times(precision));
        slopes[n + j] = slopes[n + j].minus(residual.times(gradient[j]));
      }
      addOuter(Term.of(1), n, gradient, 0, gradient);
    }
    outputs.weigh(n, weights);
    subtractCurvature(outputs, part.hessianPattern());
  }

  private Optional<Loop> finish(boolean withMatrix) {
    Code.Row slope = code.node(code.table(SLOPES));
    for (int i = 0; i < 2 * n; i++) {
      code.store(slope, i, slopes[i]);
    }
    if (withMatrix) {
      Code.Row entries = code.node(code.table(MATRICES));
      for (int e = 0; e < dynamics.matrix.entries(); e++) {
        code.store(entries, e, matrix[dynamics.matrix.row(e)][dynamics.matrix.column(e)]);
      }
    }
    return code.finish(cost.times(0.5));
  }
}
