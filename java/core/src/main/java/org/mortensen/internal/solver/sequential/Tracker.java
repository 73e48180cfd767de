package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.mesh.Coarsener;
import org.mortensen.internal.solver.mesh.Marcher;
import org.mortensen.internal.solver.mesh.Refiner;
import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.path.Gain;
import org.mortensen.internal.solver.path.Laplace;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Interval;

/**
 * Follows the minimiser of V from row to row: the {@link Filter}'s step, then {@link
 * Relinearisation}, and from time to time the {@link Auditor}. Where sampling is continuous, every
 * step counts as a row. Not thread-safe.
 */
final class Tracker {
  /** A known start's size falls at most to this share of itself from row to row. */
  private static final double FADING = 0.25;

  /** Who the estimates are for. By default, one who writes each at once. */
  interface Client extends Revision.Drafts {
    Client STREAM = new Client() {};

    @Override
    default Revision.@Nullable Draft at(Row row) {
      return null;
    }

    /** Returns whether it keeps estimates for revision. */
    default boolean revises() {
      return false;
    }

    /** Takes the whole path before the stages ahead of an index are let go. */
    default void forget(Stage[] window, int kept) {}
  }

  /** A minimum is solved at least this well before its energy is compared. */
  private static final double ROUGHEST_ENERGY = 1e-4;

  final PathSolver solver;
  final Path path;
  final Effort effort;
  final Warnings warnings = new Warnings();

  private final Dynamics dynamics;
  private final Filter filter;
  private final Coarsener coarsener;
  private final ErrorAccount account;
  private final Auditor auditor;
  private final Relinearisation relinearisation;

  /** Whether the filter's own update respects the problem's bounds and losses: if it has none. */
  private final boolean plain;

  private final long capacity;
  private final Function<Tracker, Client> clients;
  private final Client client;
  private final double[] squares;
  private final boolean[] knownStart;

  private Origin origin;

  /** V at the estimate, once it has been asked for at this row. */
  private double energy = Double.NaN;

  /** The sum of the filter's own rises of V, which is all that the extended Kalman filter knows. */
  private double filterEnergy;

  /** The estimate and its std, with the last node that they were found from. */
  private Revision.@Nullable Draft result;

  private @Nullable Stage resultAt;

  private ErrorScale scale;

  /** Whether one interval of plain flow led to the last row. */
  private boolean flowed;

  private long rows;
  private long held;
  private long steered;

  /**
   * Starts at the prior.
   *
   * @param bytes the memory for the stages that can still be relinearised
   */
  Tracker(PathSolver solver, Effort effort, long bytes, Function<Tracker, Client> clients) {
    this(
        solver,
        effort,
        Math.max(64, bytes / stageBytes(solver.lineariser.dynamics)),
        clients,
        start(solver.lineariser.dynamics),
        new ErrorAccount(solver.lineariser.dynamics.n));
  }

  private Tracker(
      PathSolver solver,
      Effort effort,
      long capacity,
      Function<Tracker, Client> clients,
      Path path,
      ErrorAccount account) {
    this.solver = solver;
    this.effort = effort;
    this.capacity = capacity;
    this.clients = clients;
    this.path = path;
    this.account = account;
    client = clients.apply(this);
    dynamics = solver.lineariser.dynamics;
    Variables variables = dynamics.model.variables();
    plain = variables.assumptions().nonsmoothKeys().isEmpty();
    origin = new Origin(prior(dynamics), 0, 0, variables.std());
    filter = new Filter(solver, path, effort);
    coarsener = new Coarsener(solver.lineariser);
    auditor = new Auditor(solver, path, filter, effort, account, client);
    relinearisation = new Relinearisation(solver, path, effort, account, warnings, client);
    double[] typical = new double[dynamics.n];
    Arrays.setAll(typical, i -> Math.abs(variables.mean()[i]) + 1e-12 * variables.std()[i]);
    knownStart = new boolean[dynamics.n];
    for (int i = 0; i < dynamics.n; i++) {
      knownStart[i] = variables.std()[i] == 0;
    }
    squares = Arrays.stream(typical).map(size -> size * size).toArray();
    scale = new ErrorScale(typical, variables.std(), Math.max(1e-13, 1e-3 * effort.path()));
  }

  private static Path start(Dynamics dynamics) {
    Variables variables = dynamics.model.variables();
    Gain prior = Gain.none(Covariance.of(variables.std(), variables.assumptions().prior()));
    return new Path(new Stage(null, prior(dynamics), null, null, prior));
  }

  /** Returns a tracker of another minimum, given roughly from a node on, unless that is none. */
  Optional<Tracker> fork(int start, Stage[] window) {
    Tracker fork =
        new Tracker(solver, effort, capacity, clients, path.branch(start, window), account.copy());
    ErrorScale own = scale.withStd(Stage.last(window).covariance().std());
    double accuracy = 0.1 * Math.min(effort.estimate(), ROUGHEST_ENERGY);
    var goal =
        new PathSolver.Goal(null, own, accuracy, effort.patience(), Math.min(1, effort.std()) / 4);
    Solution solution = new Refiner(solver).solve(fork.path.from(0), goal, local());
    if (!solution.converged()) {
      return Optional.empty();
    }
    fork.path.replace(0, solution.window());
    fork.filter.continueFrom(filter);
    fork.origin = origin;

    fork.rows = rows;
    fork.held = held;
    fork.auditor.audited = auditor.audited;
    fork.steered = steered;
    fork.scale = scale.withStd(fork.covariance().std());
    System.arraycopy(squares, 0, fork.squares, 0, squares.length);
    return Optional.of(fork);
  }

  /** Returns the prior's mean, with the costate 0 that it has there. */
  static Point prior(Dynamics dynamics) {
    return Point.between(dynamics.model.variables().mean(), new double[dynamics.n]);
  }

  /**
   * A stage holds six matrices, about twenty vectors, the headers of thirty objects, and the
   * signals at up to eighteen times.
   */
  private static long stageBytes(Dynamics dynamics) {
    long n = dynamics.n;
    long signals = dynamics.isForced ? 18 * (4L + dynamics.model.inputs()) : 0;
    return 8 * (6 * n * n + 16 * n + 6L * dynamics.model.outputs() + signals) + 900;
  }

  /**
   * Takes the intervals up to a row. If this throws for a discrete record, nothing has changed.
   *
   * @param last whether the record ends here, so that all that is still open should be measured
   */
  void advance(List<Interval> intervals, boolean last) {
    flowed = intervals.size() == 1 && intervals.get(0).kind() == Interval.Kind.FLOW;
    if (dynamics.continuous) {
      for (int k = 0; k < intervals.size(); k++) {
        advanceByStep(intervals.get(k), last && k == intervals.size() - 1);
      }
      return;
    }
    path.mark();
    Marcher marcher = filter.marcher.copy();
    double[] innovations = filter.innovations;
    try {
      for (Interval interval : intervals) {
        filter.predict(interval, scale);
      }
      Row row = intervals.get(intervals.size() - 1).row();
      filter.read(row);
      correct(row.time(), last);
    } catch (RuntimeException failure) {
      path.undo();
      filter.marcher = marcher;
      filter.innovations = innovations;
      throw failure;
    }
  }

  private void advanceByStep(Interval interval, boolean last) {
    Row end = interval.row();
    for (double reached = 0; reached < 1; ) {
      path.mark();
      reached = filter.step(interval, reached, scale);
      Row row = reached < 1 ? end.blankAt(interval.start() + reached * interval.length()) : end;
      filter.read(row);
      correct(row.time(), last && reached >= 1);
    }
  }

  private void correct(double time, boolean last) {
    Stage[] updated = filter.updated();
    boolean full = path.size() > capacity;
    boolean audit = last || full || auditor.isDue(rows + 1);
    boolean solved = false;
    ErrorScale now = scale.withStd(path.last().covariance().std());
    if (effort.relinearises()) {
      boolean routine = filter.marcher.isRoutine() && flowed && !isSurprising() && plain;
      int least = audit ? Ladder.LEVELS : routine ? -1 : 0;
      var row = new Relinearisation.Arrival(rows, held + 1, time, least, last, now, local());
      solved = relinearisation.correct(row, Stage.last(updated).point());
    }
    if (!solved) {
      filterEnergy += filter.rise(Stage.last(updated).point());
      path.replace(path.size() - updated.length, updated);
    }
    count();
    if (audit) {
      auditor.audit(rows, scale, last);
    }
    if (effort.relinearises()
        && !last
        && held > 2
        && path.get(path.size() - 2).edge().step().isImplicit()) {
      int start = path.rowsBack(2);
      Stage[] coarser = coarsener.coarsen(path.from(start), scale, filter.tolerance);
      if (coarser != null) {
        path.replace(start, coarser);
      }
    }
    if (full) {
      forgetHalf();
    }
    if (effort.relinearises() && rows >= steered + 8 + steered / 16) {
      steered = rows;
      relinearisation.waits.steer(estimatedError(), client.revises());
    }
  }

  /** Returns whether a reading is so far off that the newest window is solved, due or not. */
  private boolean isSurprising() {
    for (double innovation : filter.innovations) {
      if (Math.abs(innovation) > Filter.FAR) {
        return true;
      }
    }
    return false;
  }

  private void count() {
    energy = Double.NaN;
    rows++;
    held++;
    Revision.Draft result = result();
    double[] estimate = result.state();
    double[] std = result.std();
    double[] typical = new double[squares.length];
    for (int i = 0; i < squares.length; i++) {
      squares[i] += estimate[i] * estimate[i];
      // A state that starts at a known 0 may fall back to one, with no std, and then has no size.
      double fading = knownStart[i] ? Math.max(FADING * scale.typical()[i], 0.01 * std[i]) : 0;
      typical[i] = Math.max(fading, Math.sqrt(squares[i] / (rows + 1)));
    }
    scale = new ErrorScale(typical, std, scale.resolution());
    account.addRow();
  }

  /**
   * The rows let go can never be relinearised. Each half so lost is taken to cost as much as the
   * last wait of the oldest rows did, and to fade as newer data outweigh it.
   */
  private void forgetHalf() {
    held /= 2;
    int start = path.start(held);
    client.forget(path.from(0), start);
    Origin later = origin.movedTo(path.between(0, start), solver.lineariser, scale);
    path.forget(start);
    for (int i = 0; effort.relinearises() && i < dynamics.n; i++) {
      account.addLasting(i, relinearisation.waits.outermost[i], later.keeps(origin, i));
    }
    origin = later;
  }

  /** Returns V at the estimate, but for the scatter of repeated readings. */
  double energy() {
    if (Double.isNaN(energy)) {
      energy =
          effort.relinearises()
              ? origin.energy() + path.energy(solver.lineariser, scale, origin.point())
              : filterEnergy;
    }
    return energy;
  }

  double logDeterminant() {
    return origin.logDeterminant() + Laplace.logDeterminant(path.from(0));
  }

  long rows() {
    return rows;
  }

  /** Returns how many rows the path holds. */
  long held() {
    return held;
  }

  Origin origin() {
    return origin;
  }

  double[] estimate() {
    return result().state();
  }

  @SuppressWarnings("ReferenceEquality")
  private Revision.Draft result() {
    if (result == null || resultAt != path.last()) {
      resultAt = path.last();
      result = relinearisation.past.remainder().corrected(resultAt);
    }
    return result;
  }

  double[] std() {
    return scale.std();
  }

  Covariance covariance() {
    return path.last().covariance();
  }

  /** Returns the covariance that {@link #std} belongs to, row by row. */
  double[] covarianceMatrix() {
    return relinearisation.past.remainder().covariance(path.last());
  }

  /** Returns the remainder of all but the last so many rows. */
  Remainder remainderBefore(long recent) {
    return relinearisation.past.upTo(rows - recent);
  }

  double[] innovations() {
    return filter.innovations;
  }

  double[] misfits() {
    return filter.misfits();
  }

  /** Returns what the last row added to V, if it was so hard that its innovations may not tell. */
  double hardRise() {
    return relinearisation.rise;
  }

  ErrorScale scale() {
    return scale;
  }

  /** Returns the tolerance that the steps' local errors are held to. */
  double local() {
    return filter.tolerance.path();
  }

  /** Returns the root mean square error over the rows, relative, for the state that has most. */
  double estimatedError() {
    double largest = 0;
    for (int i = 0; rows > 0 && i < squares.length; i++) {
      largest =
          Math.max(largest, relinearisation.waits.rootMeanSquareError(i, rows) / scale.size(i, 0));
    }
    // A check that was not finite leaves no digit known.
    return largest < Double.POSITIVE_INFINITY ? largest : 1;
  }
}
