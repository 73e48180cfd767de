package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.support.execution.Execution;

/** Follows the minimiser of V from row to row, and keeps account of its error. */
final class Tracker {
  /** The estimate has jumped if it ends this many std from where the old minimum led. */
  private static final double JUMP = 2;

  final Chain chain;
  final Mesh mesh;
  final WindowSolver solver;
  final double[] estimate;

  private final Layout layout;
  private final Scales scales;
  private final Predictor predictor;
  private final Staleness staleness;
  private final Schedule schedule;
  private final ErrorAccount errors;
  private final Incidents incidents;
  private final boolean exact;
  private final int capacity;
  private final double[] led;
  private final double[] forgottenVariance;
  private long rows;
  private long audited;
  private @Nullable Abandoned abandoned;

  /**
   * Starts at the prior.
   *
   * @param exact whether to linearise again; if not, this is the extended Kalman filter
   * @param capacity the most steps to hold on to
   */
  Tracker(Layout layout, Effort effort, boolean exact, int capacity, Execution execution) {
    this.layout = layout;
    this.exact = exact;
    this.capacity = capacity;
    chain = new Chain(layout);
    scales = new Scales(layout);
    mesh = new Mesh(chain, scales, effort);
    predictor = new Predictor(chain, scales, mesh);
    solver = new WindowSolver(chain, scales, mesh, effort, execution);
    staleness = new Staleness(chain, scales);
    schedule = new Schedule(chain, solver, effort);
    errors = new ErrorAccount(layout.n);
    incidents = new Incidents();
    estimate = layout.variables.mean().clone();
    led = new double[layout.n];
    forgottenVariance = new double[layout.n];
  }

  /** Returns how many intervals were taken, which is the index of the next. */
  long rows() {
    return rows;
  }

  /** Returns the last row's normalised innovations. */
  double[] innovations() {
    return predictor.innovations;
  }

  Incidents incidents() {
    return incidents;
  }

  /**
   * Moves on to the end of some intervals, of which only the last may have readings. If this
   * throws, nothing has changed.
   *
   * @param closing whether no row follows, so that all errors so far are to be measured
   */
  void advance(List<Interval> intervals, boolean closing) {
    Interval interval = intervals.get(intervals.size() - 1);
    boolean full = chain.size() >= capacity;
    boolean retreated = false;
    Status status;
    chain.mark();
    try {
      status = attempt(intervals, closing || full);
      while (status != Status.CONVERGED && schedule.retreat(interval.index() + 1, status)) {
        noteAbandoned(interval.end(), status);
        retreated = true;
        chain.undo();
        predictor.discard();
        status = attempt(intervals, closing || full);
      }
      if (status != Status.CONVERGED && status != Status.STALLED && !nearlySolved(status)) {
        throw Incidents.unsolved(interval.end(), status, cause(status));
      }
    } catch (RuntimeException e) {
      chain.undo();
      predictor.discard();
      schedule.discard();
      throw e;
    }
    accept(interval, status != Status.CONVERGED, retreated);
    if (closing || full || (rows >= 16 && rows >= 4 * audited)) {
      audit();
    }
    if (full) {
      forgetOlderHalf();
    }
  }

  private Status attempt(List<Interval> intervals, boolean everything) {
    for (int k = 0; k < intervals.size(); k++) {
      extend(intervals.get(k), k == 0 ? estimate : chain.end().centre);
    }
    if (!exact) {
      return Status.CONVERGED;
    }
    System.arraycopy(chain.end().centre, 0, led, 0, layout.n);
    staleness.measure(predictor.innovations);
    return schedule.refresh(chain.last().interval.index() + 1, staleness, everything);
  }

  /** Returns whether an iteration that ran out was only wavering, as it does around a corner. */
  private boolean nearlySolved(Status status) {
    ArrivalCost end = chain.end();
    for (int i = 0; i < layout.n; i++) {
      double wavering = Math.abs(end.centre[i] - chain.last().point[layout.end(i)]);
      if (!(wavering < Math.max(end.std(i), 0.01 * scales.size(i, 0, 0)))) {
        return false;
      }
    }
    return status == Status.OUT_OF_ITERATIONS && end.negatives == 0;
  }

  /** Notes where a solve had got to when it failed, and where it was heading. */
  private void noteAbandoned(double time, Status status) {
    double[] reached = new double[layout.n];
    Arrays.setAll(reached, i -> chain.last().point[layout.end(i)]);
    String why = cause(status).orElse(status.cause());
    abandoned = new Abandoned(time, why, reached, chain.end().centre.clone());
  }

  private record Abandoned(double time, String cause, double[] reached, double[] heading) {
    double distance(int state, double estimate, double std) {
      double ahead = Math.abs(heading[state] - estimate);
      return Math.max(Math.abs(reached[state] - estimate), ahead < std ? ahead : std);
    }
  }

  /**
   * Where the undisturbed model leaves its domain or grows without bound, a disturbed path may
   * still exist. Newton's method then looks for it from a path at rest.
   */
  private void extend(Interval interval, double[] state) {
    int size = chain.size();
    if (predictor.predict(interval, state)) {
      return;
    }
    double reached = chain.size() > size ? chain.last().time(Radau.LAST) : interval.start();
    Optional<String> cause = predictor.explain();
    chain.cut(size);
    if (exact && predictor.rest(interval, state)) {
      Status status = solver.track(Math.max(0, size - 32), 1e-3, false);
      if (status == Status.CONVERGED) {
        return;
      }
    }
    throw Incidents.unintegrable(reached, interval.end(), cause.or(predictor::explain));
  }

  private Optional<String> cause(Status status) {
    return status == Status.NOT_FINITE ? solver.explain() : Optional.empty();
  }

  private void accept(Interval interval, boolean stalled, boolean retreated) {
    ArrivalCost end = chain.end();
    rows = interval.index() + 1;
    predictor.confirm();
    System.arraycopy(end.centre, 0, estimate, 0, layout.n);
    if (stalled) {
      for (int i = 0; i < layout.n; i++) {
        estimate[i] = chain.last().point[layout.end(i)];
        errors.addUnconverged(i, estimate[i] - end.centre[i]);
      }
      incidents.stalled(interval.end());
    }
    scales.add(estimate);
    if (exact) {
      schedule.accept(rows, staleness.ticks);
      if (retreated && abandoned != null) {
        incidents.retreated(abandoned.time(), abandoned.cause());
        for (int i = 0; i < layout.n; i++) {
          errors.setUnsolved(i, abandoned.distance(i, estimate[i], end.std(i)));
        }
      }
      errors.addRow(schedule.retreated());
      for (int i = 0; schedule.metConcavity && i < layout.n; i++) {
        if (Math.abs(estimate[i] - led[i]) > JUMP * scales.spread(i, estimate[i], end.std(i))) {
          incidents.jumped(interval.end(), layout.variables.states().get(i), led[i], estimate[i]);
          break;
        }
      }
    }
  }

  private void audit() {
    double[] squares = new double[layout.n];
    mesh.audit(audited, squares);
    errors.addDiscretisation(squares, rows - audited);
    audited = rows;
  }

  /**
   * What is forgotten is never linearised again. The parameters' drift, which made the deepest
   * window's last change, acts on it as well, in proportion to its length. An error in the gradient
   * of the old cost moves the estimate less as the variances shrink.
   */
  private void forgetOlderHalf() {
    long held = rows - chain.get(0).interval.index();
    chain.forget(chain.size() - capacity / 2);
    double ratio = (double) chain.get(0).interval.index() / (double) held;
    double kept = 0;
    for (int i = layout.d; i < layout.n; i++) {
      double variance = chain.end().covariance(i, i);
      kept = Math.max(kept, Math.min(1, variance / forgottenVariance[i]));
      forgottenVariance[i] = variance;
    }
    for (int i = 0; exact && i < layout.n; i++) {
      errors.addFrozen(i, ratio * schedule.deepestChange(i), kept);
    }
  }

  /** Returns the root mean square error of the estimates, relative to the state's size. */
  double estimatedError() {
    double largest = 0;
    for (int i = 0; rows > 0 && i < layout.n; i++) {
      double error = errors.rootMeanSquare(i, rows) + schedule.error(i) / Math.sqrt((double) rows);
      double rounding = 1e-9 * layout.variables.std()[i];
      largest = Math.max(largest, error / scales.size(i, rounding, chain.end().std(i)));
    }
    for (int k = 0; audited == 0 && k < chain.size(); k++) {
      largest += chain.get(k).error;
    }
    return exact && rows > 0 ? Math.hypot(largest, schedule.pendingError(rows)) : largest;
  }

  /** Solves for the whole path on steps that are short enough. If that fails, nothing changes. */
  Status solve() {
    chain.mark();
    Status status = solver.solve(null);
    for (int round = 0; round < 3 && status == Status.CONVERGED; round++) {
      if (mesh.audit(rows - 1, new double[layout.n])) {
        break;
      }
      status = solver.solve(null);
    }
    if (status != Status.CONVERGED) {
      chain.undo();
    }
    return status;
  }

  /** Returns the states at the ends of all intervals, given all the data. */
  double[][] smooth(double tolerance) {
    NewtonStep newton = solver.newton;
    double[] free = new double[layout.n];
    newton.compute(0, free, 0, null);
    double[][] linearised = ends(true);
    if (exact && newton.length < Math.min(0.1 * Math.sqrt(tolerance), 30 * tolerance)) {
      return linearised;
    }
    Status status = solve();
    if (status != Status.CONVERGED) {
      incidents.unsmoothed(status);
      return linearised;
    }
    return ends(false);
  }

  private double[][] ends(boolean afterNewtonStep) {
    double[][] states = new double[(int) rows][layout.n];
    for (int k = 0; k < chain.size(); k++) {
      int index = k;
      Step step = chain.get(k);
      if (step.last) {
        Arrays.setAll(
            states[(int) step.interval.index()],
            i ->
                afterNewtonStep
                    ? solver.newton.target(index, layout.end(i))
                    : step.point[layout.end(i)]);
      }
    }
    return states;
  }
}
