package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.Edge;
import org.mortensen.internal.solver.path.EndHessian;
import org.mortensen.internal.solver.path.Gain;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Interval;
import org.mortensen.internal.solver.transition.Step;

/**
 * The solved path of one minimum, from which the samples of a stretch of time start. They solve
 * only the part that their end can move, behind which the past is an arrival cost.
 *
 * @param from the time before which a usual move within the stretch has faded
 * @param local the tolerance of the steps' local errors
 * @param hessian what spares its samples new factors, if anything does
 * @param past what that cost misses of the parameters' move, which never fades. With it, a
 *     minimiser's window need only reach as far as the states' own move.
 */
record Lead(
    Trail trail,
    double from,
    ErrorScale scale,
    double local,
    Optional<EndHessian> hessian,
    Optional<Remainder> past) {
  /** A window that ends at a time, solved behind the arrival cost of a node. */
  record Solved(Lead lead, Trail first, double time, Solution solution) {
    /** Returns its window, with the past from an earlier node on. */
    Stage[] since(Trail earlier) {
      Stage[] past = first.since(earlier);
      Stage[] window = solution.window();
      Stage[] longer = Arrays.copyOf(past, past.length - 1 + window.length);
      System.arraycopy(window, 0, longer, past.length - 1, window.length);
      return longer;
    }

    /** Returns the node of the prior. */
    Trail origin() {
      return first.upTo(Double.NEGATIVE_INFINITY);
    }

    private Optional<Remainder> missed() {
      return first.before == null ? Optional.empty() : lead.past;
    }

    double[] end() {
      Stage last = Stage.last(solution.window());
      return missed().map(past -> past.corrected(last).state()).orElse(last.state());
    }

    Sample read(PathSolver solver, double tolerance) {
      return read(lead.queries(solver, tolerance), solution, null);
    }

    private Sample read(PathQueries queries, Solution found, double @Nullable [] hessian) {
      Sample sample = queries.read(found, time, first.stage.point(), first.energy, hessian);
      return missed().isPresent() && sample.converged()
          ? missed().get().corrected(sample, Stage.last(found.window()).covariance())
          : sample;
    }

    /** Returns the sample at an end, after a solve by {@link #sampling} queries. */
    Sample sample(PathSolver solver, double tolerance, Endpoint wanted) {
      Solved pulled = pull(lead.sampling(solver, tolerance), wanted);
      if (lead.hessian.isEmpty() || !pulled.solution.converged()) {
        return pulled.read(solver, tolerance);
      }
      PathQueries queries = lead.queries(solver, tolerance);
      Solution found = pulled.solution;
      double[] hessian = lead.hessian.get().of(solver, found.window());
      if (hessian == null) {
        found = queries.solve(found.window(), wanted.isMinimiser() ? null : pulled.end());
      }
      return pulled.read(queries, found, hessian);
    }

    /** Returns the minimiser after some more intervals. */
    Solved extended(PathQueries queries, List<Interval> ahead) {
      Solution longer = queries.solve(lead.extend(queries, solution.window(), ahead));
      return new Solved(lead, first, ahead.get(ahead.size() - 1).end(), longer)
          .deepened(queries, null);
    }

    Lead asLead(Lineariser lineariser, double from) {
      return new Lead(
          first.replaced(solution.window(), time, lineariser, lead.scale),
          from,
          lead.scale,
          lead.local,
          Optional.empty(),
          missed());
    }

    /** Moves the end of a minimiser's path to where it is wanted. */
    Solved pull(PathQueries queries, Endpoint wanted) {
      if (wanted.isMinimiser() || !solution.converged()) {
        return this;
      }
      double[] end = wanted.resolve(end());
      Trail start = missed().isPresent() ? origin() : first;
      return new Solved(lead, start, time, queries.pull(since(start), end)).deepened(queries, end);
    }

    /**
     * Doubles the window's span for as long as its first node moves too far. Behind a condensed
     * past that node follows the parameters, and the remainder holds for this span alone.
     */
    private Solved deepened(PathQueries queries, double @Nullable [] end) {
      double moved = Math.sqrt(first.stage.point().drift(solution.window()[0].point()));
      if (!solution.converged()
          || first.before == null
          || missed().isPresent()
          || moved <= faded(queries.tolerance)) {
        return this;
      }
      Trail earlier = first.before.startBy(2 * first.time - time);
      return new Solved(lead, earlier, time, queries.solve(since(earlier), end))
          .deepened(queries, end);
    }
  }

  /**
   * Returns the move of a window's first node, in std, that its arrival cost may stand for. That
   * cost's gradient errs by the square of the move, and the error fades once more on its way back.
   */
  static double faded(double tolerance) {
    return Math.cbrt(tolerance / 10);
  }

  /** Returns it with a way to spare its samples new factors, if one is accurate enough. */
  Lead sparing(PathSolver solver, double tolerance) {
    Stage[] window = trail.since(startFor(trail.time));
    return new Lead(trail, from, scale, local, EndHessian.chosen(solver, window, tolerance), past);
  }

  private Trail startFor(double time) {
    return trail.startBy(Math.min(from, Math.nextDown(time)));
  }

  /** Returns rough queries that fail where the factors would have to be renewed. */
  PathQueries chords(PathSolver solver, double tolerance) {
    return new PathQueries(solver, scale, tolerance, local, PathSolver.Goal.CHORDS).rough();
  }

  /** Returns queries that renew the factors only if a sample's Hessian comes from them. */
  PathQueries sampling(PathSolver solver, double tolerance) {
    PathQueries queries = queries(solver, tolerance);
    return hessian.isPresent() ? queries.keepingFactors() : queries;
  }

  PathQueries queries(PathSolver solver, double tolerance) {
    return new PathQueries(solver, scale, tolerance, local, 1);
  }

  /**
   * Finds the minimiser at a time.
   *
   * @param later the one of a slightly later time, if there is one, which is a nearer start
   */
  Solved solve(PathQueries queries, double time, @Nullable Solved later) {
    Solved near = later != null && later.solution.converged() ? later : null;
    Trail first = near != null ? near.first : startFor(time);
    Stage[] known = near != null ? near.solution.window() : trail.since(first);
    return new Solved(this, first, time, queries.solve(cut(queries, known, time)))
        .deepened(queries, null);
  }

  /**
   * Returns the factored stages up to a time. An explicit step across that time is cut short. An
   * implicit one is replaced, since fast modes may need shorter steps next to an end.
   */
  private Stage[] cut(PathQueries queries, Stage[] known, double time) {
    Lineariser lineariser = queries.solver.lineariser;
    int last = known.length - 2;
    while (last >= 0 && known[last].edge().step().startTime() >= time) {
      last--;
    }
    if (last < 0) {
      return new Stage[] {asEnd(known[0])};
    }
    Stage stage = known[last];
    Step whole = stage.edge().step();
    if (whole.endTime() == time && last + 2 == known.length) {
      return known;
    }
    if (whole.isImplicit()) {
      Stage[] window = Arrays.copyOf(known, last + 1);
      window[last] = asEnd(stage);
      return extend(queries, window, List.of(whole.until(time).interval()));
    }
    double fraction = (time - whole.startTime()) / whole.length();
    Point end = stage.inside(lineariser.transitions, fraction, scale);
    Step part = whole.until(time);
    Stage[] two = {
      stage.withStep(part, stage.point(), end),
      new Stage(part.interval().row(), end, null, null, stage.gain())
    };
    if (hessian.isPresent()) {
      // Its factors only guide the iteration.
      two[0] =
          two[0].withEdge(
              new Edge(part, two[0].edge().arc(), stage.edge().element().part(fraction)));
    }
    lineariser.factor(two, true, scale, unused -> hessian.isEmpty());
    Stage[] window = Arrays.copyOf(known, last + 2);
    System.arraycopy(two, 0, window, last, 2);
    return window;
  }

  private static Stage asEnd(Stage stage) {
    return new Stage(stage.row(), stage.point(), null, null, Gain.none(stage.gain().prior()));
  }

  /** Returns the stages with the filter's steps over some more intervals. */
  private Stage[] extend(PathQueries queries, Stage[] known, List<Interval> intervals) {
    Path path = Path.of(known);
    Filter filter = new Filter(queries.solver, path, Effort.solving(queries.tolerance, true, 1));
    for (Interval interval : intervals) {
      for (double reached = 0; reached < 1; ) {
        reached = filter.step(interval, reached, scale);
        Stage[] updated = filter.updated();
        path.replace(path.size() - updated.length, updated);
      }
    }
    return path.from(0);
  }
}
