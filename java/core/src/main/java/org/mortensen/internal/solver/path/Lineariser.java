package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.solver.cost.Outputs;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.cost.RowCost;
import org.mortensen.internal.solver.cost.RowFit;
import org.mortensen.internal.solver.transition.Arc;
import org.mortensen.internal.solver.transition.Crossing;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.Element;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Transitions;
import org.mortensen.internal.support.execution.Crew;
import org.mortensen.internal.support.execution.Execution;

/**
 * Evaluates and linearises the stages of a window, in batches that threads share. The batches do
 * not depend on the threads, so neither does any bit of a result. Not thread-safe.
 */
public final class Lineariser {
  /** Waking a thread takes tens of microseconds, so less work than this stays on one. */
  private static final double SHARED_NANOSECONDS = 150e3;

  /**
   * A window is cut into at least this many batches, if they keep a few lanes each. Factoring waits
   * for its first, so it wants them smaller.
   */
  private static final int EVALUATED_BATCHES = 4;

  private static final int FACTORED_BATCHES = 8;

  /** The model runs about three times as fast in this many lanes as in one. */
  private static final int EVALUATED_LANES = 8;

  private record Worker(Transitions transitions, RowCost cost) {}

  public final Dynamics dynamics;
  public final Transitions transitions;
  public final RowCost cost;
  public final Riccati riccati;

  private final Execution execution;
  private final Worker[] workers;
  private final boolean linearOutputs;

  public Lineariser(Dynamics dynamics, int threads, Execution execution) {
    this.dynamics = dynamics;
    this.execution = execution;
    workers = new Worker[threads];
    transitions = worker(0).transitions;
    cost = worker(0).cost;
    riccati = new Riccati(dynamics.dense, cost);
    linearOutputs = cost.isQuadratic();
  }

  private Worker worker(int number) {
    if (workers[number] == null) {
      workers[number] =
          new Worker(new Transitions(dynamics), new RowCost(dynamics.model, dynamics.lanes));
    }
    return workers[number];
  }

  /** Returns the {@link Work} of all its threads so far. */
  double work() {
    double sum = 0;
    for (Worker worker : workers) {
      sum += worker == null ? 0 : worker.transitions.work.done();
    }
    return sum;
  }

  double evaluationNanoseconds() {
    return transitions.work.usualEvaluation();
  }

  /** Returns a rough time for linearising and factoring one stage. It only weighs work. */
  public double factorNanoseconds() {
    return transitions.work.usualFactoring();
  }

  /** Returns how many times that a window's mean stage takes, since an implicit one takes four. */
  static double weight(Stage[] window) {
    int implicit = 0;
    for (int k = 0; k + 1 < window.length; k++) {
      implicit += window[k].edge().step().isImplicit() ? 1 : 0;
    }
    return 1 + 3.0 * implicit / window.length;
  }

  /** Evaluates what is only assumed in a window, in place. Returns whether all is finite. */
  public boolean evaluate(Stage[] window, ErrorScale scale) {
    return beginEvaluating(window, scale).isFinite();
  }

  Evaluation beginEvaluating(Stage[] window, ErrorScale scale) {
    if (Stage.areEvaluated(window)) {
      return Evaluation.done(window);
    }
    Stage[] old = window.clone();
    int size = batchSize(window.length, EVALUATED_LANES, EVALUATED_BATCHES);
    int batches = (window.length + size - 1) / size;
    int threads = threadsFor(window.length * evaluationNanoseconds());
    if (threads > 1) {
      Crew.Task task = (w, b) -> evaluate(worker(w), old, b * size, size, scale, window);
      return new Evaluation(window, Crew.start(batches, threads, task), size);
    }
    for (int b = 0; b < batches; b++) {
      evaluate(worker(0), old, b * size, size, scale, window);
    }
    return Evaluation.done(window);
  }

  private int batchSize(int stages, int least, int batches) {
    int fewest = dynamics.n > 12 ? least : dynamics.lanes;
    return Math.min(dynamics.lanes, Math.max(fewest, stages / batches / fewest * fewest));
  }

  private int threadsFor(double nanoseconds) {
    return nanoseconds < SHARED_NANOSECONDS ? 1 : workers.length;
  }

  private void evaluate(
      Worker worker, Stage[] old, int first, int size, ErrorScale scale, Stage[] into) {
    int count = Math.min(size, old.length - first);
    Crossing[] crossings = new Crossing[count];
    int lanes = 0;
    for (int k = first; k < first + count; k++) {
      Edge edge = old[k].onward();
      if (edge != null && !edge.arc().evaluated()) {
        crossings[k - first] = old[k].crossing();
      }
      lanes += old[k].fit() == null && load(worker.cost, lanes, old[k]) ? 1 : 0;
    }
    Arc[] arcs = new Arc[count];
    worker.transitions.cross(crossings, scale, arcs);
    worker.cost.evaluate(false, lanes);
    for (int k = first, lane = 0; k < first + count; k++) {
      Stage stage = old[k];
      RowFit fit =
          stage.fit() == null && stage.hasReadings() ? worker.cost.fit(lane++) : stage.fit();
      Arc arc = arcs[k - first];
      Edge edge =
          arc == null ? stage.onward() : new Edge(stage.edge().step(), arc, stage.edge().element());
      into[k] = new Stage(stage.row(), stage.point(), fit, edge, stage.gain());
    }
  }

  private static boolean load(RowCost cost, int lane, Stage stage) {
    Row row = stage.row();
    if (row == null || !stage.hasReadings()) {
      return false;
    }
    cost.load(lane, row, stage.state(), stage.point().multipliers());
    return true;
  }

  /**
   * Linearises a window at its points and factors it, in place, from its first node's prior. The
   * factoring follows the other threads as they linearise. Returns whether all is finite.
   *
   * @param curvature false for Gauss-Newton
   */
  public boolean factor(Stage[] window, boolean curvature, ErrorScale scale) {
    return factor(window, curvature, scale, stage -> true);
  }

  /** Does the same, but keeps the elements of the steps that are not wanted. */
  public boolean factor(
      Stage[] window, boolean curvature, ErrorScale scale, Predicate<Stage> wanted) {
    Stage[] old = window.clone();
    Edge[] edges = new Edge[window.length];
    RowFit[] fits = new RowFit[window.length];
    // Each lane keeps the matrices of all its stages.
    int size = batchSize(window.length, dynamics.n > 64 ? 1 : 4, FACTORED_BATCHES);
    Crew crew =
        Crew.start(
            (window.length + size - 1) / size,
            threadsFor(window.length * factorNanoseconds()),
            (w, b) ->
                linearise(worker(w), old, b * size, size, curvature, scale, wanted, edges, fits));
    Covariance prior = window[0].gain().prior();
    boolean finite = true;
    for (int k = 0; k < window.length; k++) {
      crew.await(k / size);
      Edge edge = edges[k];
      finite &= edge == null || !edge.arc().failed();
      prior = advance(window, k, prior, edge, fits[k], old[k].gain().holds());
    }
    return finite && prior.isFinite();
  }

  /** Factors one stage in place, and returns the covariance after it. */
  private Covariance advance(
      Stage[] window,
      int k,
      Covariance prior,
      @Nullable Edge edge,
      @Nullable RowFit fit,
      Holds holds) {
    transitions.work.addRiccati();
    Gain gain =
        riccati.inform(prior, fit, edge == null ? null : edge.element().information(), holds);
    window[k] = new Stage(window[k].row(), window[k].point(), window[k].fit(), edge, gain);
    return edge == null ? gain.posterior() : riccati.propagate(gain.posterior(), edge.element());
  }

  /** Factors a window in place, with its old linearisation and other holds, from the first such. */
  @SuppressWarnings("ReferenceEquality")
  void hold(Stage[] window, Holds[] holds) {
    int first = 0;
    while (first < window.length - 1 && holds[first] == window[first].gain().holds()) {
      first++;
    }
    Covariance prior = window[first].gain().prior();
    for (int k = first; k < window.length; k++) {
      // The covariances that ignore the bounds stay as they are.
      Stage old = window[k];
      Edge edge = old.onward();
      transitions.work.addRiccati();
      Gain gain = riccati.hold(prior, old.gain(), edge == null ? null : edge.element(), holds[k]);
      window[k] = new Stage(old.row(), old.point(), old.fit(), edge, gain);
      if (edge != null) {
        prior = riccati.propagate(gain.posterior(), edge.element(), window[k + 1].gain().prior());
      }
    }
  }

  private void linearise(
      Worker worker,
      Stage[] old,
      int first,
      int size,
      boolean curvature,
      ErrorScale scale,
      Predicate<Stage> wanted,
      Edge[] edges,
      @Nullable RowFit[] fits) {
    execution.checkCancelled();
    int count = Math.min(size, old.length - first);
    Crossing[] crossings = new Crossing[count];
    int lanes = 0;
    for (int k = first; k < first + count; k++) {
      Edge edge = old[k].onward();
      if (edge != null && !wanted.test(old[k])) {
        edges[k] = edge;
      } else if (edge != null) {
        Stage stage = old[k];
        if (edge.step().isImplicit() && !edge.arc().evaluated()) {
          Arc arc = worker.transitions.cross(stage.crossing(), scale);
          stage = stage.withEdge(new Edge(edge.step(), arc, edge.element()));
        }
        edges[k] = stage.edge();
        crossings[k - first] = stage.crossing();
      }
      fits[k] = linearOutputs ? old[k].gain().fit() : null;
      lanes += fits[k] == null && load(worker.cost, lanes, old[k]) ? 1 : 0;
    }
    Element[] elements = new Element[count];
    worker.transitions.linearise(crossings, curvature, scale, elements);
    worker.cost.evaluate(curvature, lanes);
    for (int k = first, lane = 0; k < first + count; k++) {
      if (fits[k] == null && old[k].hasReadings()) {
        fits[k] = worker.cost.fit(lane++);
      }
      if (elements[k - first] != null) {
        edges[k] = new Edge(edges[k].step(), edges[k].arc(), elements[k - first]);
      }
    }
  }

  /** Returns the part of a window up to a node, which becomes its free end. */
  public Stage[] truncated(Stage[] window, int node) {
    Stage[] part = Arrays.copyOf(window, node + 1);
    Stage end = part[node];
    Gain gain = riccati.inform(end.gain().prior(), end.gain().fit(), null, end.gain().holds());
    part[node] = new Stage(end.row(), end.point(), end.fit(), null, gain);
    return part;
  }

  /** Names an expression that is not finite in a window, if it can find one. Slow. */
  public Optional<String> explain(Stage[] window) {
    int failed = Evaluation.done(window).firstFailure();
    Optional<String> cause = Optional.empty();
    for (int k = Math.max(0, failed); k < window.length && cause.isEmpty(); k++) {
      Row row = window[k].row();
      if (row != null) {
        cause = explain(row, window[k].state());
      }
      if (cause.isEmpty() && k + 1 < window.length) {
        cause = transitions.explain(window[k].crossing());
      }
    }
    return cause;
  }

  /** Names a rate that is not finite at a window's last row, which no step has evaluated. */
  Optional<String> explainEnd(Stage[] window) {
    Stage end = Stage.last(window);
    Row row = end.row();
    return row == null
        ? Optional.empty()
        : dynamics.rates.explainNonFinite(row.time(), end.state(), row.inputs(), Order.VALUES);
  }

  /** Names an output that has a reading and is not finite at a state, if there is one. */
  public Optional<String> explain(Row row, double[] state) {
    return dynamics
        .model
        .restrictedTo(Outputs.read(dynamics.n, row.readings()))
        .explainNonFinite(row.time(), state, row.inputs(), Order.HESSIAN);
  }
}
