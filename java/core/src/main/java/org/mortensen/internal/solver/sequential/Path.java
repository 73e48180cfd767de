package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.mortensen.internal.solver.path.Stage;

/** The best path so far, whose changes since a mark can be undone. */
final class Path {
  private final ArrayList<Stage> stages = new ArrayList<>();

  /** The stages that the mark saw, from the last back to the first that has changed. */
  private final List<Stage> replaced = new ArrayList<>();

  private int unchanged;

  Path(Stage first) {
    stages.add(first);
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
   * only a convex arrival cost makes every Gauss-Newton step lead downhill.
   */
  int start(long intervals) {
    int index = rowsBack(intervals);
    while (index > 0 && !stages.get(index).gain().prior().isDefinite()) {
      index--;
    }
    return index == 1 && stages.get(0).edge().step().length() == 0 ? 0 : index;
  }

  /** Returns the node of the row so many before the last, or else the first node. */
  int rowsBack(long rows) {
    int index = stages.size() - 1;
    for (long left = rows; index > 0 && left > 0; ) {
      left -= stages.get(--index).row() == null ? 0 : 1;
    }
    return index;
  }

  Stage[] from(int start) {
    Stage[] window = new Stage[stages.size() - start];
    for (int k = 0; k < window.length; k++) {
      window[k] = stages.get(start + k);
    }
    return window;
  }

  /** Replaces all stages from an index on. */
  void replace(int start, Stage... window) {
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
    stages.subList(unchanged, stages.size()).clear();
    for (int k = replaced.size() - 1; k >= 0; k--) {
      stages.add(replaced.get(k));
    }
    mark();
  }

  /** Lets go of the stages before an index, which lives on as the arrival cost there. */
  void forget(int start) {
    stages.subList(0, start).clear();
    mark();
  }
}
