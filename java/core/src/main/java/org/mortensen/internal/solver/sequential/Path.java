package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.path.Merit;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.ErrorScale;

/** The best path so far, whose changes since a mark can be undone. */
final class Path {
  private final ArrayList<Stage> stages = new ArrayList<>();

  /** The stages that the mark saw, from the last back to the first that has changed. */
  private final List<Stage> replaced = new ArrayList<>();

  private int unchanged;

  /** The costs and priced defects before each of the first nodes, as far as they are known. */
  private double[] sums = new double[1];

  private int summed;

  Path(Stage first) {
    stages.add(first);
  }

  static Path of(Stage[] window) {
    Path path = new Path(window[0]);
    path.replace(0, window);
    return path;
  }

  /** Returns a path of its own that shares the stages before an index, and then has others. */
  Path branch(int start, Stage[] window) {
    Path branch = new Path(stages.get(0));
    branch.stages.addAll(stages.subList(1, stages.size()));
    branch.replace(start, window);
    return branch;
  }

  /** Returns the energy above that of a point on the first node's arrival cost. */
  double energy(Lineariser lineariser, ErrorScale scale, Point origin) {
    Stage[] window = from(summed);
    lineariser.evaluate(window, scale);
    if (sums.length < stages.size()) {
      sums = Arrays.copyOf(sums, 2 * stages.size());
    }
    for (int k = 0; k + 1 < window.length; k++, summed++) {
      sums[summed + 1] =
          sums[summed]
              + window[k].cost()
              + Merit.defectPrice(window[k].edge().arc(), window[k + 1].point());
    }
    return Merit.arrival(origin, stages.get(0).point()) + sums[summed] + Stage.last(window).cost();
  }

  /** Returns the energy before a node, as of the last call of {@link #energy}. */
  double energyBefore(int index, Point origin) {
    return Merit.arrival(origin, stages.get(0).point()) + sums[index];
  }

  /** Returns whether a node is still the very stage that it was. */
  @SuppressWarnings("ReferenceEquality")
  boolean holds(int index, Stage stage) {
    return stages.get(index) == stage;
  }

  int size() {
    return stages.size();
  }

  Stage get(int index) {
    return stages.get(index);
  }

  Stage last() {
    return stages.get(stages.size() - 1);
  }

  /**
   * Returns where a window of so many intervals starts, or earlier where V is not convex there:
   * only a convex arrival cost makes every Gauss-Newton step lead downhill. It starts at a row:
   * within an interval, the last convex node lies just before the jump or front that is the cause,
   * and the least move would take that out of the window.
   */
  int start(long intervals) {
    int index = rowsBack(intervals);
    while (index > 0
        && (stages.get(index).row() == null || !stages.get(index).gain().prior().isDefinite())) {
      index--;
    }
    return index == 1 && stages.get(0).edge().step().length() == 0 ? 0 : index;
  }

  /** Returns the first node of the last run, or a given node if that comes later. */
  int runStart(int earliest) {
    int index = stages.size() - 1;
    while (index > earliest && !stages.get(index - 1).edge().step().isRestart()) {
      index--;
    }
    return index;
  }

  /** Returns the node of the row so many before the last, or else the first node. */
  int rowsBack(long rows) {
    int index = stages.size() - 1;
    for (long left = rows; index > 0 && left > 0; ) {
      left -= stages.get(--index).row() == null ? 0 : 1;
    }
    return index;
  }

  /** Returns whether a node after the first has a row of the record, and not just a restart's. */
  boolean endsRow(int index) {
    return stages.get(index).row() != null && !stages.get(index - 1).edge().step().isRestart();
  }

  Stage[] from(int start) {
    return between(start, stages.size() - 1);
  }

  /** Returns the stages from one index up to and with another. */
  Stage[] between(int start, int last) {
    Stage[] window = new Stage[last + 1 - start];
    for (int k = 0; k < window.length; k++) {
      window[k] = stages.get(start + k);
    }
    return window;
  }

  /** Replaces all stages from an index on. */
  void replace(int start, Stage... window) {
    summed = Math.min(summed, Math.max(0, start - 1));
    while (unchanged > start) {
      replaced.add(stages.get(--unchanged));
    }
    for (int k = stages.size() - 1; k >= start; k--) {
      stages.remove(k);
    }
    Collections.addAll(stages, window);
  }

  void mark() {
    replaced.clear();
    unchanged = stages.size();
  }

  void undo() {
    summed = Math.min(summed, Math.max(0, unchanged - 1));
    stages.subList(unchanged, stages.size()).clear();
    for (int k = replaced.size() - 1; k >= 0; k--) {
      stages.add(replaced.get(k));
    }
    mark();
  }

  /** Lets go of the stages before an index, which lives on as the arrival cost there. */
  void forget(int start) {
    summed = 0;
    stages.subList(0, start).clear();
    mark();
  }
}
