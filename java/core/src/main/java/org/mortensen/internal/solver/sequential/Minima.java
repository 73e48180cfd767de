package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Loss;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.Interval;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.NoSolutionException;

/**
 * Follows the few lowest minima of V that a search has found, each with a {@link Tracker}. The
 * lowest leads, and gives the estimate. Only the rows so far have a say. Not thread-safe.
 */
final class Minima {
  private static final int MOST_RIVALS = 3;

  /** A minimum this far above the lowest is 1e-9 times as likely, and is let go. */
  private static final double FORLORN = 20;

  /** One within this is at least a twentieth as likely, and worth a warning if it is far away. */
  private static final double CLOSE = 3;

  /**
   * Minima whose last states are within this many std are one, unless that is a large share of a
   * state's size. Beyond the second number they are far.
   */
  private static final double SAME = 0.5;

  private static final double FAR = 3;
  private static final double LARGE_SHARE = 0.05;

  /** Energies are compared to this, which is about their error. The leader wins a tie. */
  static final double TIE = 1e-4;

  /** A start's rough energy must be this much lower to replace a minimum with the same end. */
  private static final double ROUGH_TIE = 0.05;

  final Warnings warnings = new Warnings();

  private final Dynamics dynamics;
  private final Tracker.Client client;
  private final List<Tracker> trackers = new ArrayList<>();
  private final @Nullable SearchPlan plan;
  private final Starts starts;

  /** The last row of the results so far, and the last before the leader took the lead. */
  private int written = Row.UNWANTED;

  private int writtenByOthers = Row.UNWANTED;

  /** The largest sum over the rows of the squared error of a tracker that once led. */
  private double formerError;

  /**
   * Starts at the prior.
   *
   * @param bytes the memory for the stages that can still be relinearised
   */
  Minima(Dynamics dynamics, Effort effort, long bytes, Tracker.Client client, Execution execution) {
    this.dynamics = dynamics;
    this.client = client;
    PathSolver solver = new PathSolver(dynamics, execution.threads(), execution);
    trackers.add(new Tracker(solver, effort, bytes, this::clientOf));
    Loss[] losses = dynamics.model.variables().assumptions().losses().toArray(Loss[]::new);
    boolean searches = effort.searches() && !dynamics.isConvex();
    plan = searches ? new SearchPlan(losses, solver.lineariser.factorNanoseconds()) : null;
    starts = new Starts(dynamics, solver.lineariser.factorNanoseconds(), execution);
  }

  /** Only the leader may revise estimates, and only its own. */
  private Tracker.Client clientOf(Tracker tracker) {
    return new Tracker.Client() {
      @Override
      public Revision.@Nullable Draft at(Row row) {
        return tracker.equals(leader()) && row.output() > writtenByOthers ? client.at(row) : null;
      }

      @Override
      public boolean revises() {
        return client.revises();
      }

      @Override
      public void forget(Stage[] window, int kept) {
        client.forget(window, kept);
      }
    };
  }

  Tracker leader() {
    return trackers.get(0);
  }

  /** Takes the intervals up to a row. If this throws for a discrete record, nothing has changed. */
  void advance(List<Interval> intervals, boolean last) {
    Tracker former = leader();
    if (trackers.size() == 1) {
      former.advance(intervals, last);
    } else {
      advanceAll(intervals, last);
    }
    if (plan != null) {
      plan.observe(leader().misfits(), leader().hardRise());
      double time = intervals.get(intervals.size() - 1).end();
      SearchPlan.Search near = plan.afterSurprise(leader().held());
      if (near.starts() > 0) {
        search(near);
        plan.surpriseSearched(rank(plan, former, time));
        former = leader();
      }
      searchAsPlanned(plan);
      rank(plan, former, time);
    }
    written = Math.max(written, intervals.get(intervals.size() - 1).row().output());
    warnings.takeFrom(leader().warnings);
  }

  private void advanceAll(List<Interval> intervals, boolean last) {
    List<Tracker> survivors = new ArrayList<>();
    NoSolutionException failure = null;
    for (Tracker tracker : trackers) {
      try {
        tracker.advance(intervals, last);
        if (tracker.equals(leader()) || !tracker.warnings.obstructed()) {
          survivors.add(tracker);
        }
      } catch (NoSolutionException e) {
        failure = failure == null ? e : failure;
      }
    }
    if (failure != null && survivors.isEmpty()) {
      throw failure;
    }
    trackers.retainAll(survivors);
  }

  private void searchAsPlanned(SearchPlan plan) {
    Tracker leader = leader();
    double stagesPerRow = (double) leader.path.size() / (double) leader.held();
    SearchPlan.Search search =
        plan.next(leader.rows(), leader.held(), stagesPerRow, leader.solver.work());
    if (search.starts() > 0) {
      int known = trackers.size();
      double work = search(search);
      plan.searched(work, trackers.size() > known);
    }
  }

  /** Adds a tracker for each new minimum that a search finds, and returns its work. */
  private double search(SearchPlan.Search search) {
    Tracker leader = leader();
    int start = leader.path.start(search.rows());
    // A misfit in this run may come from its own start, which the draws then vary.
    start = search.loosens() ? leader.path.runStart(start) : start;
    Stage[] window = leader.path.from(start);
    if (!leader.solver.lineariser.evaluate(window, leader.scale())) {
      return 0;
    }
    Starts.Result result =
        starts.search(window, leader.scale(), leader.local(), search, leader.rows());
    int known = trackers.size();
    double base = Double.NaN;
    for (Starts.Found found : result.found()) {
      Tracker twin = twinOf(Stage.last(found.window()).state(), trackers);
      boolean lower = twin == null || found.gap() < -ROUGH_TIE;
      if (found.gap() < FORLORN && lower && trackers.size() <= known + MOST_RIVALS) {
        base = Double.isNaN(base) ? leader.energy() : base;
        // V is never negative. A path that says so has lost its digits on the way.
        double energy = base + found.gap();
        if (energy > -ROUGH_TIE && (twin == null || energy < twin.energy() - ROUGH_TIE)) {
          leader.fork(start, found.window()).ifPresent(trackers::add);
        }
      }
    }
    return result.work();
  }

  private static @Nullable Tracker twinOf(double[] state, List<Tracker> among) {
    for (Tracker tracker : among) {
      double[] gap = tracker.estimate().clone();
      Arrays.setAll(gap, i -> state[i] - gap[i]);
      if (farthest(state, tracker, SAME) < 0
          && tracker.scale().largest(gap, state) <= LARGE_SHARE) {
        return tracker;
      }
    }
    return null;
  }

  /** Returns the state that lies farthest from a tracker's, if by more than so many std; or -1. */
  private static int farthest(double[] state, Tracker from, double least) {
    int farthest = -1;
    double most = least;
    for (int i = 0; i < state.length; i++) {
      // A state that is known to more digits than the tolerance gives may still differ by that.
      double unit = Math.max(from.std()[i], 1e-3 * from.scale().of(i, state[i]));
      double distance = Math.abs(state[i] - from.estimate()[i]) / unit;
      farthest = distance > most ? i : farthest;
      most = Math.max(most, distance);
    }
    return farthest;
  }

  /** Ranks the trackers, and returns whether another than the former leader now leads. */
  private boolean rank(SearchPlan plan, Tracker former, double time) {
    if (trackers.size() > 1) {
      sort();
    }
    if (!leader().equals(former)) {
      changeLead(plan, former, time);
    }
    return !leader().equals(former);
  }

  /** Sorts the trackers, and lets go of those that have merged or fallen far behind. */
  private void sort() {
    Tracker leader = leader();
    List<Tracker> sorted = new ArrayList<>(trackers);
    sorted.sort(Comparator.comparingDouble(one -> one.energy() - (one.equals(leader) ? TIE : 0)));
    trackers.clear();
    for (Tracker tracker : sorted) {
      if (trackers.isEmpty()
          || (trackers.size() <= MOST_RIVALS
              && tracker.energy() < leader().energy() + FORLORN
              && twinOf(tracker.estimate(), trackers) == null)) {
        trackers.add(tracker);
      }
    }
  }

  private void changeLead(SearchPlan plan, Tracker former, double time) {
    formerError =
        Math.max(formerError, Math.pow(former.estimatedError(), 2) * (double) former.rows());
    writtenByOthers = written;
    plan.forgetMisfit();
    leader().warnings.tell(unsaid -> {});
    int i = farthest(former.estimate(), leader(), FAR);

    if (i >= 0 && former.rows() > 1) {
      warnings.overtaken(
          time, name(i), former.solver.bounds.snapped(former.estimate())[i], estimate()[i]);
    }
  }

  private String name(int state) {
    return dynamics.model.variables().states().get(state);
  }

  /** Returns the leader's estimate, within the bounds to the last bit. */
  double[] estimate() {
    return leader().solver.bounds.snapped(leader().estimate());
  }

  double estimatedError() {
    Tracker leader = leader();
    return Math.max(
        leader.estimatedError(), Math.sqrt(formerError / (double) Math.max(1, leader.rows())));
  }

  /**
   * Returns the evidence so far, and warns of a rival that is close in energy and far in state.
   *
   * @param scatter the part of V that fusing repeated readings set aside
   * @param normalisers the sum of the logarithms of the readings' normalising constants
   */
  Evidence evidence(double scatter, double normalisers) {
    Tracker leader = leader();
    double energy = scatter + leader.energy();
    List<Evidence.Rival> rivals = new ArrayList<>();
    for (Tracker rival : trackers.subList(1, trackers.size())) {
      double[] state = leader.solver.bounds.snapped(rival.estimate());
      rivals.add(new Evidence.Rival(scatter + rival.energy(), state));
      int i = farthest(state, leader, FAR);
      double gap = rival.energy() - leader.energy();
      if (i >= 0 && gap < CLOSE) {
        warnings.rivalled(gap, name(i), estimate()[i], state[i]);
      }
    }
    double likelihood =
        dynamics.continuous ? Double.NaN : -energy - leader.logDeterminant() / 2 - normalisers;
    return new Evidence(energy, likelihood, List.copyOf(rivals), List.of());
  }
}
