package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.cost.RowFit;
import org.mortensen.internal.solver.transition.Arc;
import org.mortensen.internal.solver.transition.Crossing;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Radau;
import org.mortensen.internal.solver.transition.Step;
import org.mortensen.internal.solver.transition.Transitions;

/**
 * A node of a path, with the step that leaves it. Stages are immutable, so a failed solve leaves no
 * trace, and paths may share their past.
 *
 * @param row the row at the node, if an interval ends here
 * @param fit the row's cost at the point; absent if its equations are only assumed to hold there
 * @param onward absent at the end of the path
 */
public record Stage(
    @Nullable Row row, Point point, @Nullable RowFit fit, @Nullable Edge onward, Gain gain) {

  public Edge edge() {
    return Objects.requireNonNull(onward);
  }

  /** Returns the covariance after the node that results report, which ignores the bounds. */
  public Covariance covariance() {
    return gain.posterior().free();
  }

  public double[] state() {
    return point.state();
  }

  /** Returns the cost of its row and its arc, if they have been evaluated. */
  public double cost() {
    return (fit == null ? 0 : fit.cost()) + (onward == null ? 0 : onward.arc().cost());
  }

  public boolean hasReadings() {
    return point.multipliers().length > 0;
  }

  /** Returns whether its residuals and costs are known, and not just assumed to vanish. */
  public boolean isEvaluated() {
    return (fit != null || !hasReadings()) && (onward == null || onward.arc().evaluated());
  }

  static boolean areEvaluated(Stage[] window) {
    for (Stage stage : window) {
      if (!stage.isEvaluated()) {
        return false;
      }
    }
    return true;
  }

  /** Returns the local error of a step from this node. */
  public double localError(
      Transitions transitions, Crossing crossing, Arc arc, Arc finer, ErrorScale scale) {
    return transitions.localError(crossing, arc, finer, scale, gain.posterior()::times);
  }

  public Crossing crossing() {
    Edge edge = edge();
    return new Crossing(
        edge.step(),
        point.state(),
        point.leaving(),
        edge.arc().endCostate(),
        edge.arc().stages(),
        edge.element());
  }

  /** Returns the stage at another point, from which its step is assumed to reach the next. */
  public Stage movedTo(Point here, Point next) {
    if (onward == null) {
      return new Stage(row, here, null, null, gain);
    }
    Arc arc = Arc.assumed(here.leaving(), next.state(), next.costate(), onward.arc().stages());
    return new Stage(row, here, null, new Edge(onward.step(), arc, onward.element()), gain);
  }

  /** Returns the stage with another step, whose arc is still to be evaluated. */
  public Stage withStep(Step step) {
    Arc old = edge().arc();
    Arc arc = Arc.assumed(old.startCostate(), old.end(), old.endCostate(), old.stages());
    return withEdge(new Edge(step, arc, edge().element()));
  }

  /** Returns the point at a fraction of its step. */
  public Point inside(Transitions transitions, double fraction, ErrorScale scale) {
    double[] z = transitions.inside(crossing(), fraction, scale);
    int n = z.length / 2;
    return Point.between(Arrays.copyOf(z, n), Arrays.copyOfRange(z, n, 2 * n));
  }

  /** Returns the stage with a part of its step, between two points. Renew its factors. */
  public Stage withStep(Step part, Point from, Point to) {
    Arc arc = Arc.assumed(from.leaving(), to.state(), to.costate(), null);
    return new Stage(row, from, fit, new Edge(part, arc, edge().element()), gain);
  }

  /** Returns its first or second half, with the whole's factors: renew them before a sweep. */
  public Stage half(int which, Point from, Point to) {
    Stage half = withStep(edge().step().half(which), from, to);
    return which == 0
        ? half
        : new Stage(null, from, null, half.onward, Gain.none(gain.posterior()));
  }

  /** Returns the stage with a note that its step's error is small from its present state. */
  public Stage checked(double reach) {
    return withEdge(
        new Edge(edge().step().checkedAt(state(), reach), edge().arc(), edge().element()));
  }

  /** Returns the stage with an implicit step, whose costate is the exact adjoint of its state. */
  Stage symplectic() {
    boolean already = onward == null || onward.step().isImplicit() || onward.step().length() == 0;
    return already ? this : withStep(edge().step().with(Radau.ORDER_9, Radau.ORDER_9));
  }

  Stage withFactorsOf(Stage other) {
    Edge edge =
        onward == null ? null : new Edge(onward.step(), onward.arc(), other.edge().element());
    return new Stage(row, point, fit, edge, other.gain);
  }

  public Stage withEdge(Edge edge) {
    return new Stage(row, point, fit, edge, gain);
  }

  /** Returns a window with each point a fraction of the way to its target, not evaluated. */
  public static Stage[] moved(Stage[] window, Point[] targets, double fraction) {
    Stage[] moved = new Stage[window.length];
    Point next = targets[window.length - 1];
    for (int k = window.length - 1; k >= 0; k--) {
      Point here = window[k].point.towards(targets[k], fraction);
      moved[k] = window[k].movedTo(here, next);
      next = here;
    }
    return moved;
  }

  public static Stage last(Stage[] window) {
    return window[window.length - 1];
  }
}
