package org.mortensen.internal.solver.path;

import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.support.execution.Execution;

/** The workspaces that solve windows of one model's paths. Not thread-safe. */
public final class PathSolver {
  /**
   * What a solve is to reach.
   *
   * @param end the state in which the path must end, unless that is free
   * @param tolerance the error allowed in the last state, over the scale; see {@link #distance}
   * @param patience a factor on the work that a hard solve may take, or {@link #CHORDS}
   * @param factors the relative error allowed in the std, which asks for factors from that near the
   *     solution; infinite if any will do
   */
  public record Goal(
      double @Nullable [] end,
      ErrorScale scale,
      double tolerance,
      double patience,
      double factors) {
    /** The patience of a solve that takes only the kept factors, and fails if they do not serve. */
    public static final double CHORDS = -1;

    public Goal withFactors(double error) {
      return new Goal(end, scale, tolerance, patience, error);
    }

    boolean takesOnlyChords() {
      return patience < 0;
    }
  }

  /** The earlier nodes act on the last one only through the factors' staleness, which is less. */
  private static final double EARLIER = 0.1;

  public final Lineariser lineariser;
  public final Sweep sweep;
  public final Bounds bounds;
  public final boolean hasCorners;
  final Execution execution;

  public PathSolver(Dynamics dynamics, int threads, Execution execution) {
    this.execution = execution;
    lineariser = new Lineariser(dynamics, threads, execution);
    sweep = new Sweep(dynamics.dense, lineariser.cost, lineariser.transitions.work);
    bounds = new Bounds(dynamics);
    hasCorners = dynamics.given.hasCornersWithin(bounds.min, bounds.max);
  }

  /** Returns its work so far, in rough nanoseconds. */
  public double work() {
    return lineariser.work();
  }

  /** Finds the minimum downhill of a factored window, which it leaves as it is. */
  public Solution solve(Stage[] window, Goal goal) {
    return new Newton(this, window, goal).run();
  }

  /** Returns a start that is moved by about so many std, mostly where the Hessian is weak. */
  public Stage @Nullable [] pushed(Stage[] window, double sigmas, long seed, ErrorScale scale) {
    return prepared(Stage.moved(window, sweep.perturbed(window, null, sigmas, seed), 1), scale);
  }

  /** Returns a start that follows the undisturbed model from another first point. */
  public Stage @Nullable [] restarted(Stage[] window, Point first, ErrorScale scale) {
    Stage[] atRest = undisturbed(window, first, first.state().length);
    Stage[] rolled =
        new Rollout(lineariser, scale, new Fronts(), false)
            .integrate(window, atRest, 1, new int[window.length]);
    return rolled == null ? null : prepared(rolled, scale);
  }

  /** Returns a start that keeps a window's states, with the parameters of another first point. */
  public Stage @Nullable [] withParameters(Stage[] window, Point first, ErrorScale scale) {
    int parameters = lineariser.dynamics.model.variables().estimatedParameters();
    return prepared(undisturbed(window, first, first.state().length - parameters), scale);
  }

  /**
   * Returns a window without costates, whose states from an index on are those of its first point.
   */
  private static Stage[] undisturbed(Stage[] window, Point first, int from) {
    int n = first.state().length;
    double[] zero = new double[n];
    Point[] points = new Point[window.length];
    for (int k = 0; k < points.length; k++) {
      double[] state = window[k].state().clone();
      System.arraycopy(first.state(), from, state, from, n - from);
      points[k] = Point.between(state, zero).withTerms(window[k].point().multipliers().length);
    }
    points[0] =
        new Point(first.state(), first.costate(), zero, first.multipliers(), Point.NO_TERMS);
    return Stage.moved(window, points, 1);
  }

  private Stage @Nullable [] prepared(Stage[] window, ErrorScale scale) {
    return lineariser.evaluate(window, scale) && lineariser.factor(window, false, scale)
        ? window
        : null;
  }

  /** Returns whether a window's factors are those of a minimum. */
  public static boolean isMinimum(Stage[] window, boolean fixedEnd) {
    Covariance last = Stage.last(window).gain().posterior();
    return last.index == (fixedEnd ? last.negativePivots() : 0);
  }

  /**
   * Returns the length of a step: the largest move of a state, or that which a costate's move
   * causes through the disturbances, over the scale. Nodes before the last count a tenth, and there
   * a state whose std exceeds the scale, as within a sharp front, counts by its std.
   */
  public static double distance(Stage[] window, Point[] targets, ErrorScale scale) {
    double largest = 0;
    double all = 0;
    int n = targets[0].state().length;
    double[] least = scale.least();
    for (int k = window.length - 1; k >= 0; k--) {
      Point from = window[k].point();
      Point to = targets[k];
      double[] diffusion = k == 0 ? null : window[k - 1].edge().element().diffusion();
      double share = k == window.length - 1 ? 1 : EARLIER;

      for (int i = 0; i < n; i++) {
        double move = Math.abs(to.state()[i] - from.state()[i]);
        if (diffusion != null) {
          double pushed = diffusion[i] * Math.abs(to.costate()[i] - from.costate()[i]);
          move = pushed > move ? pushed : move;
        }
        all += move;
        if (share * move > largest * least[i]) {
          double unit = scale.of(i, from.state()[i]);
          if (k < window.length - 1) {
            Gain gain = window[k].gain();
            Covariance known = window[k].row() == null ? gain.prior() : gain.posterior();
            unit = Math.max(unit, Math.sqrt(known.variances()[i]));
          }
          largest = Math.max(largest, share * move / unit);
        }
      }
    }
    return Double.isFinite(all) ? largest : Double.POSITIVE_INFINITY;
  }
}
