package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.support.execution.Execution;

/**
 * Damped Newton's method on the latest steps of the chain, with the earlier ones as an arrival
 * cost.
 *
 * <p>Where the Hessian is not that of a minimum, the second derivatives are faded out towards
 * Gauss-Newton, so that every step goes downhill. Only a point with the full Hessian counts as
 * converged. The chain is always left swept at its points.
 */
final class WindowSolver {
  /** The most iterations in a solve, and between two reviews of the mesh. */
  private static final int BUDGET = 240;

  private static final int ITERATIONS = 40;

  /** This many tiny steps in a row count as a stall. */
  private static final int CREEPS = 4;

  private static final int FREE_STEPS = 4;
  private static final int ESCAPES = 4;
  private static final double[] CURVATURES = {1, 0.9, 0.5, 0};

  /** The share of the tolerance that one window may leave in the estimate. */
  static final double SHARE = 0.2;

  final NewtonStep newton;

  /** Whether an iterate of the last solve had a direction of negative curvature. */
  boolean metConcavity;

  private final Chain chain;
  private final Scales scales;
  private final Mesh mesh;
  private final Effort effort;
  private final Execution execution;
  private final LineSearch search;
  private final Shooting shooting;
  private final ArrivalCost previous;
  private final double[] endCostate;

  private double @Nullable [] end;
  private boolean wholePath;
  private double stdTolerance;
  private double curvature;
  private int first;
  private int spent;

  /** The first of the {@link #CURVATURES} to try. Short steps raise it, and full ones lower it. */
  private int caution;

  WindowSolver(Chain chain, Scales scales, Mesh mesh, Effort effort, Execution execution) {
    this.chain = chain;
    this.scales = scales;
    this.mesh = mesh;
    this.effort = effort;
    this.execution = execution;
    newton = new NewtonStep(chain, scales);
    search = new LineSearch(chain, newton);
    shooting = new Shooting(chain, scales, mesh, newton, execution);
    previous = new ArrivalCost(chain.layout.n);
    endCostate = new double[chain.layout.n];
  }

  /**
   * Iterates on the steps from an index on, until the estimate and its std have settled.
   *
   * @param trusted whether the first step is known to be small, and needs no line search
   */
  Status track(int from, double stdTolerance, boolean trusted) {
    this.stdTolerance = stdTolerance;
    end = null;
    wholePath = false;
    return iterate(from, trusted);
  }

  /** Iterates until the whole path has settled, with its end free or at the given state. */
  Status solve(double @Nullable [] end) {
    this.end = end;
    wholePath = true;
    return iterate(0, false);
  }

  /** Returns the change from an arrival cost to the chain's last, in units of what is allowed. */
  double change(ArrivalCost before) {
    ArrivalCost now = chain.end();
    double change = 0;
    for (int i = 0; i < now.n; i++) {
      double std = now.std(i);
      double allowed = SHARE * effort.tracking() * scales.scale(i, now.centre[i], std);
      change = Math.max(change, Math.abs(now.centre[i] - before.centre[i]) / allowed);
      allowed = stdTolerance * scales.spread(i, now.centre[i], std);
      change = Math.max(change, Math.abs(std - before.std(i)) / allowed);
    }
    return change;
  }

  /** Names the expression that was last found not to be finite. */
  Optional<String> explain() {
    return search.culprit().flatMap(step -> chain.model.explain(step, Order.HESSIAN));
  }

  private Status iterate(int from, boolean trusted) {
    metConcavity = false;
    search.reset();
    caution = 0;
    curvature = 1;
    first = chain.size();
    if (!convex()) {
      first = from;
      chain.touch(from);
      Status status = linearise(from);
      if (status != Status.CONVERGED) {
        return status;
      }
    }
    spent = 0;
    boolean shot = end != null;
    long mostSteps = 30L * chain.size() + 10_000;
    while (spent < BUDGET && chain.size() < mostSteps) {
      Status status = descend(from, trusted && spent == 0 ? 1 : 0);
      if (!shot
          && status != Status.CONVERGED
          && status != Status.NOT_A_MINIMUM
          && chain.end().isFinite()) {
        shot = true;
        status = shoot(from);
      }
      if (status == Status.STALLED || status == Status.OUT_OF_ITERATIONS) {
        mesh.distrust(first);
      } else if (status != Status.CONVERGED) {
        return status;
      }
      int halved = mesh.review(from, endCostate());
      first = halved < 0 ? first : Math.min(first, halved);
      if (halved < 0 && status != Status.OUT_OF_ITERATIONS) {
        return status;
      }
      status = halved < 0 ? Status.CONVERGED : linearise(first);
      if (status != Status.CONVERGED) {
        return status;
      }
    }
    return search.blocked() ? Status.NOT_FINITE : Status.OUT_OF_ITERATIONS;
  }

  /** Shooting leaves the multipliers unset, and a path that is too near for the merit to judge. */
  private Status shoot(int from) {
    first = chain.firstOf(chain.get(first).interval.index());
    chain.touch(first);
    boolean near = shooting.descend(first);
    caution = 0;
    Status status = linearise(first);
    curvature = near ? 0 : curvature;
    return status == Status.CONVERGED ? descend(from, near ? FREE_STEPS : 0) : status;
  }

  /** Iterates on the present mesh, and takes the first {@code trusted} steps in full. */
  private Status descend(int from, int trusted) {
    double tolerance = wholePath ? effort.mesh() : effort.tracking();
    double lastChange = 0;
    int escapes = 0;
    int creeps = 0;
    boolean onSaddle = spent == 0 && end == null && chain.endsOnARidge();
    metConcavity |= onSaddle;
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      execution.checkCancelled();
      spent++;
      previous.set(chain.end());
      boolean full = curvature == 1;
      SplittableRandom jitter = onSaddle ? new SplittableRandom(++escapes) : null;
      newton.compute(from, endCostate(), (wholePath ? 0.1 : 3) * tolerance, jitter);
      first = Math.min(first, newton.firstMoved);
      chain.touch(first);
      boolean safe = onSaddle || iteration < trusted || newton.length < tolerance;
      double fraction = safe ? 1 : search.along(first, end, endCostate, full, tolerance);
      creeps = fraction < 2e-3 ? creeps + 1 : 0;
      if (fraction == 0 || creeps == CREEPS) {
        return stall();
      }
      caution =
          fraction < 0.2 ? CURVATURES.length - 1 : Math.max(0, caution - (fraction < 1 ? 0 : 1));
      Status status = move(fraction);
      while (status == Status.NOT_FINITE && fraction > 1e-6) {
        fraction /= 4;
        status = move(fraction);
      }
      if (status != Status.CONVERGED) {
        return status;
      }
      double change = wholePath ? newton.length / tolerance : change(previous);
      boolean newtonian = fraction == 1 && full && curvature == 1;
      boolean nextIsSmall =
          !wholePath && change * Math.min(contraction(), change / lastChange) < 0.2;
      if (newtonian && (change <= 1 || nextIsSmall)) {
        return Status.CONVERGED;
      }
      lastChange = newtonian ? change : 0;
      onSaddle =
          !onSaddle
              && !full
              && curvature < 1
              && caution == 0
              && newton.length < Math.min(tolerance, 1e-5);
      if (onSaddle && (escapes == ESCAPES || search.blocked())) {
        return search.blocked() ? Status.NOT_FINITE : Status.NOT_A_MINIMUM;
      }
    }
    return Status.OUT_OF_ITERATIONS;
  }

  /** A stall does not matter if the step that cannot be taken would leave the estimate as it is. */
  private Status stall() {
    newton.take(first, 0);
    previous.set(chain.end());
    for (int i = 0; i < previous.n; i++) {
      previous.centre[i] = chain.last().point[chain.layout.end(i)];
    }
    if (!wholePath && !metConcavity && newton.reach < 0.1 && change(previous) < 1) {
      return Status.CONVERGED;
    }
    return search.blocked() ? Status.NOT_FINITE : Status.STALLED;
  }

  /**
   * Estimates the factor by which the next iteration's change will be smaller than the last's. The
   * last one moved the path by d; that shifted the estimate by K d^2 and the std by the part K d.
   * The next will move the path by about that shift, K d times as far.
   */
  private double contraction() {
    ArrivalCost now = chain.end();
    double factor = 0;
    for (int i = 0; i < now.n; i++) {
      double std = now.std(i);
      double shift = Math.abs(now.centre[i] - previous.centre[i]) / newton.reach;
      double change = shift + Math.abs(std - previous.std(i));
      factor = Math.max(factor, change / scales.spread(i, now.centre[i], std));
    }
    return factor;
  }

  private Status move(double fraction) {
    newton.take(first, fraction);
    return linearise(first);
  }

  /** Sweeps from an index on with the most curvature that leaves a minimum. */
  private Status linearise(int from) {
    int failed = -1;
    for (int rung = caution; rung < CURVATURES.length; rung++) {
      double weight = CURVATURES[rung];
      curvature = weight;
      for (int k = from; k < chain.size(); k++) {
        chain.get(k).curvature = weight;
      }
      failed = chain.sweep(from);
      if (failed >= 0) {
        search.blame(failed);
      } else if (convex()) {
        return Status.CONVERGED;
      } else {
        metConcavity = true;
      }
    }
    return failed >= 0 ? Status.NOT_FINITE : Status.NOT_A_MINIMUM;
  }

  /** A fixed end removes exactly the downward directions that move the end. */
  private boolean convex() {
    return chain.end().negatives == (end == null ? 0 : chain.end().negativePivots());
  }

  /** Returns the gradient of the last arrival cost at the path's end. */
  private double[] endCostate() {
    if (end == null) {
      Arrays.fill(endCostate, 0);
    } else {
      for (int i = 0; i < endCostate.length; i++) {
        endCostate[i] = end[i] - chain.end().centre[i];
      }
      chain.end().solve(endCostate);
    }
    return endCostate;
  }
}
