package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.solver.path.EndHessian;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.Interval;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.internal.support.linear.Dense;

/**
 * One pass over a continuous record, which chooses the steps, searches for the lowest minimum and
 * leaves a {@link Lead} every few steps. A sample starts from a lead, or from a neighbour that did.
 * Once made, threads may share it.
 */
final class Guide {
  private static final String STAGE = "following the minimum";

  /** The first stretch is this share of the horizon, and no stretch more than the second. */
  private static final double FIRST_STRETCH = 1.0 / 64;

  private static final double LONGEST_STRETCH = 1.0 / 8;

  /**
   * A stretch is doubled if it is shorter than so many steps, and halved above twice as many. More
   * leads cost solves and memory, and fewer leave a sample further from its start.
   */
  private static final int STEPS = 4;

  /** A window is made for a move of this many std, so that few samples have to lengthen it. */
  private static final double USUAL_MOVE = 3;

  /**
   * No row forgets a parameter, so each lead and sample solves the whole past. Beyond so many steps
   * it is cheaper to follow the estimate itself to the tolerance, with the {@link Remainder}.
   */
  private static final int LONG_PAST = 400;

  private final double tolerance;
  private final Minima minima;
  private final Branches branches;
  private final List<Trail> nodes = new ArrayList<>();
  private final double start;
  private double from;

  private Guide(Dynamics dynamics, double start, Effort effort, Execution execution) {
    this.start = start;
    tolerance = effort.path();
    minima = new Minima(dynamics, effort, Long.MAX_VALUE, Tracker.Client.STREAM, execution);
    from = start;
    branches =
        new Branches(minima.leader().solver, effort.searches(), trailing(minima.leader(), start));
  }

  /**
   * Follows a record.
   *
   * @param condenses whether a long past may be condensed to a series in the parameters
   */
  static Guide over(
      Dynamics dynamics,
      Measurements record,
      double tolerance,
      GuidedValue.Care care,
      boolean condenses,
      Execution execution) {
    double patience = care == GuidedValue.Care.QUICK ? Effort.QUICK : 1;
    Effort effort =
        Effort.solving(tolerance, true, patience).searching(care == GuidedValue.Care.SEARCHING);
    Guide guide = new Guide(dynamics, record.start(), effort, execution);
    int most = condenses && dynamics.moving < dynamics.n ? LONG_PAST : Integer.MAX_VALUE;
    if (!guide.follow(dynamics, record, most, execution)) {
      guide = new Guide(dynamics, record.start(), effort.atEveryRow(), execution);
      guide.follow(dynamics, record, Integer.MAX_VALUE, execution);
    }
    return guide;
  }

  /** Returns false, and stops, if the first half of the record takes more than so many steps. */
  private boolean follow(Dynamics dynamics, Measurements record, int most, Execution execution) {
    double horizon = record.end() - start;
    double stretch = FIRST_STRETCH * horizon;
    Timeline timeline = new Timeline(dynamics.model, record, run -> new double[] {run.end()});
    List<Interval> ahead = new ArrayList<>();
    double time = start;

    for (int k = 0; k < timeline.size(); k++) {
      for (Interval rest = timeline.leg(k).get(0); time < rest.end(); ) {
        double reached = ahead.isEmpty() ? time : ahead.get(0).start();
        double due = reached + stretch;
        boolean whole = rest.end() <= due + 0.5 * stretch;
        Interval part = rest.part(time, whole ? rest.end() : Math.max(due, Math.nextUp(time)));
        ahead.add(part);
        time = part.end();
        if (time >= due - 0.25 * stretch || time == record.end()) {
          advance(ahead, time == record.end());
          double steps = (time - reached) / longestStep(reached);
          stretch *= steps < STEPS ? 2 : steps > 2 * STEPS ? 0.5 : 1;
          stretch = Math.min(stretch, LONGEST_STRETCH * horizon);
          ahead.clear();
          execution.advance(STAGE, Math.round(100 * (time - start) / horizon), 100);
        }
        if (steps() > most && time - start < horizon / 2) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * Returns that of the leader since a time. A stiff model has short ones at each stretch's end.
   */
  private double longestStep(double since) {
    Path path = minima.leader().path;
    double longest = 0;
    for (int k = path.size() - 2; k >= 0 && path.get(k).edge().step().endTime() > since; k--) {
      longest = Math.max(longest, path.get(k).edge().step().length());
    }
    return longest;
  }

  private void advance(List<Interval> intervals, boolean last) {
    minima.advance(intervals, last);
    double end = intervals.get(intervals.size() - 1).end();
    Tracker leader = minima.leader();
    if (leader.effort.patience() < 1) {
      minima.warnings.requireUnobstructed(end);
    }
    branches.add(leadOf(leader, end), intervals);
    from = memory(leader, end);
  }

  /** Solves the part of a tracker's path that the last stretch moved, and keeps a trail of it. */
  private Lead leadOf(Tracker tracker, double end) {
    Lead rough = trailing(tracker, end);
    if (rough.past().isPresent()) {
      return rough;
    }
    PathQueries queries = rough.queries(tracker.solver, tolerance);
    if (EndHessian.mayServe(tracker.solver, tracker.path.from(tracker.path.size() - 2))) {
      queries.keepingFactors();
    }
    Lead.Solved solved = rough.solve(queries, end, null);
    if (!solved.solution().converged()) {
      return rough;
    }
    tracker.path.replace(nodes.lastIndexOf(solved.first()), solved.solution().window());
    return trailing(tracker, end);
  }

  private Lead trailing(Tracker tracker, double end) {
    Trail trail = Trail.of(tracker, end, nodes);
    Optional<Remainder> past =
        condenses()
            ? Optional.of(tracker.remainderBefore(trail.since(trail.startBy(from)).length - 1))
            : Optional.empty();
    return new Lead(trail, from, tracker.scale(), tracker.local(), Optional.empty(), past);
  }

  /** Returns whether the latest lead's past is condensed. */
  boolean condenses() {
    return minima.leader().effort.keepsStd() && steps() > LONG_PAST;
  }

  /** Returns the measured relative error that condensing the past leaves in the minimisers. */
  double condensingError() {
    return condenses() ? minima.estimatedError() : 0;
  }

  /** Replaces each lead by a function of it, on all threads. */
  void mapLeads(UnaryOperator<Lead> function, Execution execution) {
    Lead[] leads = branches.leads.descendingMap().values().toArray(Lead[]::new);
    execution.forEach(leads.length, k -> leads[k] = function.apply(leads[k]));
    for (Lead lead : leads) {
      branches.leads.put(lead.trail().time, lead);
    }
  }

  /** Returns the time before which a usual move of a path's end has faded, by linear sweeps. */
  private double memory(Tracker tracker, double end) {
    double[] std = tracker.std();
    double[] force = new double[std.length];
    Arrays.setAll(force, i -> std[i] > 0 ? Dense.irregular(i) / std[i] : 0);
    double[] moved = tracker.covariance().times(force);
    double[] state = tracker.path.last().state();
    int faded = condenses() ? tracker.solver.lineariser.dynamics.moving : std.length;
    Arrays.fill(moved, faded, std.length, 0);
    double energy =
        Dense.dot(moved, faded < std.length ? tracker.covariance().solve(moved) : force);
    Arrays.setAll(moved, i -> state[i] + moved[i]);
    double limit = energy * Math.pow(Lead.faded(tolerance) / USUAL_MOVE, 2);
    for (long rows = 4L * STEPS; ; rows *= 2) {
      int first = tracker.path.start(rows);
      Stage[] window = tracker.path.from(first);
      Point[] free = tracker.solver.sweep.targets(window, null);
      Point[] held = tracker.solver.sweep.targets(window, moved);
      int still = 0;
      while (still + 1 < window.length && free[still].drift(held[still]) <= limit) {
        still++;
      }
      if (still > 0 || first == 0) {
        return still == 0 ? start : Math.min(end, window[still - 1].edge().step().startTime());
      }
    }
  }

  /** Returns the lead that serves a time. */
  Lead at(double time) {
    var leads = branches.leads;
    return Objects.requireNonNullElse(leads.ceilingEntry(time), leads.lastEntry()).getValue();
  }

  int steps() {
    return nodes.size() - 1;
  }

  /** Returns the times of the leads, from the start on. */
  double[] times() {
    return branches.leads.keySet().stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** Returns the rivals at the end, and warns of a close one. */
  List<Evidence.Rival> rivals(Execution execution) {
    minima.warnings.tell(ofTheRoughPass -> {});
    List<Evidence.Rival> rivals = minima.evidence(0, 0).rivals();
    minima.warnings.tell(execution::warn);
    return rivals;
  }

  /** Returns the last time before each jump of the estimate to another minimum. */
  double[] jumps() {
    return branches.jumps.stream().mapToDouble(Double::doubleValue).toArray();
  }
}
