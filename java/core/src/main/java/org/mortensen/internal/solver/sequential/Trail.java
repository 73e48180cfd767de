package org.mortensen.internal.solver.sequential;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.ErrorScale;

/**
 * A node of a path as it once was, linked to those before it. The trails that one path leaves share
 * the past that did not change.
 */
final class Trail {
  final Stage stage;
  final double time;

  /** V at the node's point. */
  final double energy;

  final @Nullable Trail before;

  private Trail(Stage stage, double time, double energy, @Nullable Trail before) {
    this.stage = stage;
    this.time = time;
    this.energy = energy;
    this.before = before;
  }

  /**
   * Returns the last node of a tracker's path, which ends at a time.
   *
   * @param nodes those of its previous trail, which are brought up to date
   */
  static Trail of(Tracker tracker, double end, List<Trail> nodes) {
    Path path = tracker.path;
    int same = Math.min(nodes.size(), path.size());
    while (same > 0 && !path.holds(same - 1, nodes.get(same - 1).stage)) {
      same--;
    }
    nodes.subList(same, nodes.size()).clear();
    path.energy(tracker.solver.lineariser, tracker.scale(), tracker.origin().point());
    for (int k = same; k < path.size(); k++) {
      nodes.add(
          node(
              path.get(k),
              end,
              path.energyBefore(k, tracker.origin().point()),
              k == 0 ? null : nodes.get(k - 1)));
    }
    return nodes.get(nodes.size() - 1);
  }

  /** Returns the last node of a window that takes the place of this node and all later ones. */
  Trail replaced(Stage[] window, double end, Lineariser lineariser, ErrorScale scale) {
    Path path = Path.of(window);
    path.energy(lineariser, scale, stage.point());
    Trail last = node(window[0], end, energy + path.energyBefore(0, stage.point()), before);
    for (int k = 1; k < window.length; k++) {
      last = node(window[k], end, energy + path.energyBefore(k, stage.point()), last);
    }
    return last;
  }

  private static Trail node(Stage stage, double end, double energy, @Nullable Trail before) {
    return new Trail(
        stage, stage.onward() == null ? end : stage.edge().step().startTime(), energy, before);
  }

  /** Returns the last node up to a time, or else the first. */
  Trail upTo(double latest) {
    Trail node = this;
    while (node.time > latest && node.before != null) {
      node = node.before;
    }
    return node;
  }

  /** Returns the last such node at which a window may start; see {@link Path#start}. */
  Trail startBy(double latest) {
    Trail node = upTo(latest);
    while (node.before != null && !node.stage.gain().prior().isDefinite()) {
      node = node.before;
    }
    return node;
  }

  /** Returns the stages from an earlier node up to this one. */
  Stage[] since(Trail first) {
    Deque<Stage> stages = new ArrayDeque<>(List.of(stage));
    for (Trail node = this; !node.equals(first); stages.addFirst(node.stage)) {
      node = Objects.requireNonNull(node.before);
    }
    return stages.toArray(Stage[]::new);
  }
}
