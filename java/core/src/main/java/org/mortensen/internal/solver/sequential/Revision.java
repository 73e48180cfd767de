package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * The step rejection of a {@link Ladder}. When a window turns out to have waited too long, the
 * estimates that a file has not yet written are solved again, newest first, each from its own rows
 * alone, until one is found to have been good enough.
 */
final class Revision {
  /** The estimates so far, which may still be changed in place. */
  interface Drafts {
    /** Returns nothing for a row that is not written, or can no longer be changed. */
    @Nullable Draft at(Row row);
  }

  record Draft(double[] state, double[] std) {}

  /**
   * The oldest rows of a wait, which were left as they are, and the error measured next to them.
   */
  record Rest(long rows, double[] error) {}

  /** A larger change than this many times the one that caused the revision is another minimum. */
  private static final double SAME_MINIMUM = 10;

  /** So is a std that changes by more than this share. */
  private static final double ANOTHER_STD = 0.5;

  private final PathSolver solver;
  private final Drafts drafts;

  Revision(PathSolver solver, Drafts drafts) {
    this.solver = solver;
    this.drafts = drafts;
  }

  /**
   * Revises the estimates before the end of a window.
   *
   * @param chained whether each solve starts from the last, and not from the window itself
   * @param older that of the rows before the window
   * @param waiting the rows that went out during the wait, and the change found at its end
   */
  Rest revise(
      Stage[] window, boolean chained, Remainder older, Rest waiting, double budget, Goal goal) {
    ErrorScale scale = goal.scale();
    double largest = SAME_MINIMUM * scale.largest(waiting.error, Stage.last(window).state());
    Rest rest = waiting;
    for (Walk walk = new Walk(window, chained, waiting.rows, goal); walk.back(); ) {
      double[] found = older.corrected(walk.end()).state;
      double[] draft = walk.draft().state;
      double[] error = new double[found.length];
      Arrays.setAll(error, i -> Math.abs(found[i] - draft[i]));
      double size = scale.largest(error, found);
      if (size > largest) {
        break;
      }
      System.arraycopy(solver.bounds.snapped(found), 0, draft, 0, found.length);
      rest = new Rest(walk.left, error);
      if (size <= budget) {
        break;
      }
    }
    return rest;
  }

  /** Revises the std values of at most so many rows before the end of a solved window. */
  void reviseStd(Stage[] solved, Remainder older, long rows, double budget, Goal goal) {
    for (Walk walk = new Walk(solved, true, rows, goal); walk.back(); ) {
      double[] found = older.corrected(walk.end()).std;
      double size = goal.scale().stdChange(walk.draft().std, found, walk.end().state());
      if (size > ANOTHER_STD) {
        return;
      }
      System.arraycopy(found, 0, walk.draft().std, 0, found.length);
      if (size <= budget) {
        return;
      }
    }
  }

  /** A window that is cut back to one drafted row after another, and solved each time. */
  private final class Walk {
    private final Goal goal;
    private final boolean chained;
    private Stage[] window;
    private Stage end;
    private long left;
    private @Nullable Draft draft;

    Walk(Stage[] window, boolean chained, long rows, Goal goal) {
      this.chained = chained;
      end = Stage.last(window);
      this.window = window;
      this.left = rows;
      this.goal = goal;
    }

    /** Returns whether there was another row, and it could be solved. */
    boolean back() {
      for (int k = window.length - 2; k > 0 && left > 0; k--) {
        Row row = window[k].row();
        left -= row == null ? 0 : 1;
        draft = row == null ? null : drafts.at(row);
        if (draft != null) {
          window = solver.lineariser.truncated(window, k);
          Solution solution = solver.solve(window.clone(), goal);
          window = chained ? solution.window() : window;
          end = Stage.last(solution.window());
          return solution.converged();
        }
      }
      return false;
    }

    Stage end() {
      return end;
    }

    Draft draft() {
      return Objects.requireNonNull(draft);
    }
  }
}
