package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.sequential.Lead.Solved;
import org.mortensen.internal.solver.transition.Interval;

/**
 * The leads of a guide in time. Where one does not continue the minimum of the one before, it finds
 * the time at which the estimate jumps: where the energies cross, or else where a minimum vanishes.
 */
final class Branches {
  /** Minima are followed to this tolerance, which leaves a hundredth of it in the states. */
  private static final double ROUGH = 1e-2;

  private static final double SAME = 1e-3;

  /** A minimum is lost where a stride that was halved this often is still too long. */
  private static final int MOST_HALVINGS = 7;

  /** A jump's time is found to this share of its stretch. */
  private static final double RESOLUTION = 0x1p-14;

  /** Each lead serves the times up to its own, after the one before. */
  final NavigableMap<Double, Lead> leads = new TreeMap<>();

  /** The last time before each jump. */
  final TreeSet<Double> jumps = new TreeSet<>();

  private final NavigableMap<Double, Interval> intervals = new TreeMap<>();
  private final PathSolver solver;
  private final boolean lowest;

  /** The last lead, solved at its own time. */
  private @Nullable Solved newest;

  /** With {@code lowest} the lower of two minima counts, and otherwise the older. */
  Branches(PathSolver solver, boolean lowest, Lead prior) {
    this.solver = solver;
    this.lowest = lowest;
    leads.put(prior.trail().time, prior);
  }

  /** Takes the lead at the end of the next stretch. */
  void add(Lead lead, List<Interval> stretch) {
    stretch.forEach(interval -> intervals.put(interval.start(), interval));
    double resolution = RESOLUTION * (lead.trail().time - leads.lastKey());
    Solved later = own(lead);
    Solved previous = newest;
    newest = later;
    leads.put(later.time(), lead);
    if (!later.solution().converged()) {
      return;
    }
    while (true) {
      Lead before = Objects.requireNonNull(leads.lowerEntry(later.time())).getValue();
      Solved earlier = previous != null && previous.lead().equals(before) ? previous : own(before);
      Reach reach = follow(later, earlier.time());
      Solved back = reach.solved;
      if (!earlier.solution().converged() || (back != null && same(back, earlier))) {
        jumps.remove(earlier.time());
        return;
      }
      // A search finds a minimum some time after it became the lowest.
      if (back == null || !replaces(back, earlier) || leads.lowerKey(back.time()) == null) {
        bisect(earlier, later, reach.limit, Double.NaN, resolution);
        return;
      }
      jumps.remove(back.time());
      later = kept(back);
    }
  }

  /**
   * The later minimum is known not to exist up to {@code born}, and the earlier from {@code dead}.
   */
  private void bisect(Solved earlier, Solved later, double born, double dead, double resolution) {
    double middle = (earlier.time() + later.time()) / 2;
    if (later.time() - earlier.time() <= resolution
        || middle <= earlier.time()
        || middle >= later.time()) {
      jumps.add(earlier.time());
      return;
    }
    Reach ahead = middle >= dead ? new Reach(null, dead) : follow(earlier, middle);
    Reach behind = middle <= born ? new Reach(null, born) : follow(later, middle);
    Solved forth = ahead.solved;
    Solved back = behind.solved;
    double first = back == null ? behind.limit : born;
    double last = forth == null ? ahead.limit : dead;
    if (forth != null && back != null && same(forth, back)) {
      kept(back);
    } else if (back != null && (forth == null || replaces(back, forth))) {
      bisect(earlier, kept(back), first, last, resolution);
    } else if (forth != null) {
      bisect(kept(forth), later, first, last, resolution);
    } else {
      Solved third = step(queries(later.lead()), later, middle);
      if (third.solution().converged()) {
        bisect(earlier, kept(third), Double.NaN, last, resolution);
        bisect(third, later, first, Double.NaN, resolution);
      }
    }
  }

  /** A minimum at the time it was followed to, or else the time at which it was lost. */
  private record Reach(@Nullable Solved solved, double limit) {}

  private Solved kept(Solved solved) {
    Map.Entry<Double, Lead> before = leads.lowerEntry(solved.time());
    double from = Math.min(solved.lead().from(), Objects.requireNonNull(before).getValue().from());
    solver.lineariser.factor(solved.solution().window(), true, solved.lead().scale());
    leads.put(solved.time(), solved.asLead(solver.lineariser, from));
    return solved;
  }

  /**
   * Follows a minimum to a time, unless it ends before. Where the factors of one time serve at the
   * next, no other minimum is in the way, so the stride is halved until they do.
   */
  private Reach follow(Solved from, double goal) {
    double stride = goal - from.time();
    double shortest = Math.scalb(Math.abs(stride), -MOST_HALVINGS);
    Solved reached = from;
    while (reached.time() != goal) {
      boolean arrives = Math.abs(goal - reached.time()) <= 1.25 * Math.abs(stride);
      stride = arrives ? goal - reached.time() : stride;
      Solved next =
          step(
              reached.lead().chords(solver, ROUGH),
              reached,
              arrives ? goal : reached.time() + stride);
      Solution solution = next.solution();
      boolean plain = solution.converged();
      if (plain && !arrives) {
        solver.lineariser.factor(solution.window(), true, next.lead().scale());
        plain = PathSolver.isMinimum(solution.window(), false);
      }
      if (!plain && Math.abs(stride) <= shortest) {
        return new Reach(null, next.time());
      }
      reached = plain ? next : reached;
      stride *= plain ? 1.5 : 0.5;
    }
    return new Reach(reached, Double.NaN);
  }

  private Solved step(PathQueries queries, Solved from, double time) {
    if (time < from.time()) {
      return from.lead().solve(queries, time, from);
    }
    List<Interval> ahead = new ArrayList<>();
    for (Interval whole : intervals.subMap(intervals.floorKey(from.time()), time).values()) {
      ahead.add(whole.part(Math.max(from.time(), whole.start()), Math.min(time, whole.end())));
    }
    return from.extended(queries, ahead);
  }

  private Solved own(Lead lead) {
    return lead.solve(queries(lead), lead.trail().time, null);
  }

  private PathQueries queries(Lead lead) {
    return lead.queries(solver, ROUGH).rough();
  }

  private boolean replaces(Solved newer, Solved older) {
    return lowest && newer.read(solver, ROUGH).value() < older.read(solver, ROUGH).value();
  }

  private static boolean same(Solved one, Solved other) {
    double[] miss = one.end().clone();
    Arrays.setAll(miss, i -> miss[i] - other.end()[i]);
    return one.lead().scale().largest(miss, one.end()) <= SAME;
  }
}
