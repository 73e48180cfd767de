package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.Cubic;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * Keeps the {@link Remainder} of the older rows. No row forgets a parameter, so each move of one
 * outdates them all. With their third derivatives known, they can wait many times as long. The
 * {@link Ladder} measures what the remainder misses, so a poor one shortens the wait.
 */
final class Past {
  /** Shorter windows are cheap, and their errors come from the states. */
  private static final int FEWEST_ROWS = 64;

  /** The derivatives are measured on the newest rows, once those are this share of all. */
  private static final double NEW_SHARE = 0.25;

  /** Rows from one on, with their third derivatives for each row. The last holds for later ones. */
  private record Stretch(long first, double[] third) {}

  /** Rows that were last solved together, with the remainder up to their end. */
  private record Segment(
      long first, long end, double[] evaluated, double[] factored, Remainder sum) {}

  private final PathSolver solver;
  private final Path path;
  private final boolean wanted;
  private final List<Stretch> stretches = new ArrayList<>();
  private List<Segment> segments = List.of();
  private List<Segment> marked = segments;
  private long measured;

  /** The work of the long windows since the last measurement, which one must not exceed. */
  private double spent;

  Past(PathSolver solver, Path path, Effort effort) {
    this.solver = solver;
    this.path = path;
    Dynamics dynamics = solver.lineariser.dynamics;
    wanted =
        effort.keepsStd()
            && dynamics.moving < dynamics.n
            && !solver.hasCorners
            && !dynamics.isLinear();
  }

  /** Returns the remainder of all rows. */
  Remainder remainder() {
    return segments.isEmpty() ? Remainder.NONE : segments.get(segments.size() - 1).sum;
  }

  /** Returns that of the segments that start before a row. */
  Remainder before(long row) {
    int count = startingBefore(row);
    return count == 0 ? Remainder.NONE : segments.get(count - 1).sum;
  }

  /** Returns that of the rows before one, which may lie within a segment. */
  Remainder upTo(long row) {
    int count = startingBefore(row);
    if (count == 0) {
      return Remainder.NONE;
    }
    Segment cut = segments.get(count - 1);
    List<Segment> last = new ArrayList<>(segments.subList(Math.max(0, count - 2), count - 1));
    append(last, cut.first, Math.min(row, cut.end), cut.evaluated, cut.factored);
    return last.get(last.size() - 1).sum;
  }

  private int startingBefore(long row) {
    int count = segments.size();
    while (count > 0 && segments.get(count - 1).first >= row) {
      count--;
    }
    return count;
  }

  void mark() {
    marked = segments;
  }

  void undo() {
    segments = marked;
  }

  /**
   * Notes that the path's last rows have been solved.
   *
   * @param end how many rows there have been
   * @param held how many of them the path holds
   */
  void solved(long rows, long end, long held, boolean refactored, double work, ErrorScale scale) {
    if (!wanted || Math.min(rows, held) < FEWEST_ROWS) {
      return;
    }
    long first = end - Math.min(rows, held);
    long unmeasured = Math.min(end - measured, held);
    double price = Cubic.work(solver) * path.size() * (double) unmeasured / (double) held;
    spent += work;
    if (unmeasured <= rows && spent > price) {
      measure(end - unmeasured, end, held, scale);
    }
    if (!stretches.isEmpty()) {
      double[] state = path.last().state();
      int moving = solver.lineariser.dynamics.moving;
      renew(first, end, Arrays.copyOfRange(state, moving, state.length), refactored);
      forget(end - held);
    }
  }

  /** Runs share nothing but the parameters, so each that has ended is a stretch of its own. */
  private void measure(long first, long end, long held, ErrorScale scale) {
    int start = path.size() - 1;
    for (long left = end - first; start > 0 && left > 0; ) {
      left -= path.endsRow(start--) ? 1 : 0;
    }
    measured = first;
    long row = first;
    for (int k = start + 1; k < path.size(); k++) {
      row += path.endsRow(k) ? 1 : 0;
      boolean ends =
          k + 1 < path.size()
              ? path.get(k).edge().step().isRestart()
              : row - measured >= NEW_SHARE * (double) held;
      if (ends && row - measured >= FEWEST_ROWS) {
        Stage[] window = solver.lineariser.truncated(path.between(start, k), k - start);
        add(Cubic.of(solver, window, scale), row - measured);
        measured = row;
        start = k;
      }
    }
  }

  private void add(double @Nullable [] third, long rows) {
    spent = 0;
    if (third != null) {
      Arrays.setAll(third, at -> third[at] / (double) rows);
      stretches.add(new Stretch(measured, third));
    }
  }

  private void renew(long first, long end, double[] now, boolean refactored) {
    int kept = Math.max(0, startingBefore(first) - 1);
    List<Segment> renewed = new ArrayList<>(segments.subList(0, kept));
    long reached = first;
    for (Segment old : segments.subList(kept, segments.size())) {
      if (old.first < first) {
        append(renewed, old.first, Math.min(first, old.end), old.evaluated, old.factored);
      }
      if (old.end > first && !refactored) {
        append(renewed, Math.max(first, old.first), old.end, now, old.factored);
        reached = old.end;
      }
    }
    if (reached < end) {
      append(renewed, reached, end, now, now);
    }
    segments = renewed;
  }

  private void append(
      List<Segment> list, long first, long end, double[] evaluated, double[] factored) {
    double[] third = new double[stretches.get(0).third.length];
    long upTo = end;
    for (int k = stretches.size() - 1; k >= 0 && upTo > first; k--) {
      Stretch stretch = stretches.get(k);
      long rows = Math.max(0, upTo - Math.max(first, stretch.first));
      for (int at = 0; at < third.length; at++) {
        third[at] += (double) rows * stretch.third[at];
      }
      upTo -= rows;
    }
    Remainder sum = list.isEmpty() ? Remainder.about(evaluated) : list.get(list.size() - 1).sum;
    list.add(new Segment(first, end, evaluated, factored, sum.plus(third, evaluated, factored)));
  }

  /** Of the rows that no window can reach, only the sum is needed, which the last segment has. */
  private void forget(long before) {
    int count = startingBefore(before);
    if (count > 2) {
      segments.subList(0, count - 2).clear();
    }
    while (stretches.size() > 1 && stretches.get(1).first <= segments.get(0).first) {
      stretches.remove(0);
    }
  }
}
