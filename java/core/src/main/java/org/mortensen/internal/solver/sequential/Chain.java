package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.StageValues.LANES;
import static org.mortensen.internal.solver.sequential.StageValues.ROW;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.mortensen.internal.model.Order;

/**
 * The steps of the path that are still held, each with the arrival cost that the forward sweep
 * reached at its end. Changes can be undone back to a mark.
 */
final class Chain {
  /** The memory for the factors of the latest steps. Older steps compute theirs again. */
  private static final long FACTOR_BYTES = 32L << 20;

  /** Factors are costly to allocate, so beyond this many only every eighth step gets new ones. */
  private static final int EAGER_FACTORS = 2048;

  final Layout layout;
  final StageValues model;
  final ForwardSweep forward;

  private final List<Step> steps = new ArrayList<>();
  private final ArrivalCost origin;
  private final StepFactors scratch;
  private final Deque<StepFactors> pool = new ArrayDeque<>();
  private final int poolSize;
  private long added;

  /** The steps from this index on have changed since the mark; -1 if nothing is recorded. */
  private int changedFrom = -1;

  private final List<Step> originals = new ArrayList<>();
  private double[] originalPoints = new double[0];

  Chain(Layout layout) {
    this.layout = layout;
    model = new StageValues(layout);
    forward = new ForwardSweep(layout);
    origin = ArrivalCost.prior(layout.variables);
    scratch = new StepFactors(layout);
    poolSize = (int) Math.max(2, FACTOR_BYTES / StepFactors.bytes(layout));
  }

  int size() {
    return steps.size();
  }

  Step get(int index) {
    return steps.get(index);
  }

  Step last() {
    return steps.get(steps.size() - 1);
  }

  /** Returns the cost of everything before a step. */
  ArrivalCost before(int index) {
    return index == 0 ? origin : steps.get(index - 1).after;
  }

  ArrivalCost end() {
    return before(steps.size());
  }

  /** Returns the index of the first step whose interval has at least the given index. */
  int firstOf(long interval) {
    int low = 0;
    for (int high = steps.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (steps.get(middle).interval.index() < interval) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Adds a step, which has yet to be swept. */
  void add(Step step) {
    boolean grow = pool.size() < Math.min(poolSize, EAGER_FACTORS + ++added / 8);
    StepFactors factors = grow ? new StepFactors(layout) : pool.removeFirst();
    pool.addLast(factors);
    if (factors.owner != null) {
      factors.owner.factors = null;
    }
    factors.owner = step;
    step.factors = factors;
    steps.add(step);
  }

  /** Removes the steps from an index on, and returns them. */
  List<Step> cut(int from) {
    touch(from);
    List<Step> tail = steps.subList(from, steps.size());
    List<Step> removed = new ArrayList<>(tail);
    tail.clear();
    return removed;
  }

  /** Puts back a step that was cut off. */
  void restore(Step step) {
    steps.add(step);
  }

  /** Gives up the oldest steps for good: their cost stays as it was last linearised. */
  void forget(int count) {
    origin.set(before(count));
    steps.subList(0, count).clear();
  }

  /** Sweeps from a step to the end, and returns the first step that is not finite, or -1. */
  int sweep(int from) {
    for (int first = from; first < steps.size(); first += model.capacity) {
      int count = Math.min(model.capacity, steps.size() - first);
      boolean curved = false;
      for (int k = 0; k < count; k++) {
        Step step = steps.get(first + k);
        model.load(step, LANES * k);
        model.weigh(step, LANES * k);
        curved |= step.curvature != 0;
      }
      model.evaluate(curved ? Order.HESSIAN : Order.JACOBIAN, LANES * count);
      for (int k = 0; k < count; k++) {
        Step step = steps.get(first + k);
        if (!forward.sweep(step, before(first + k), model, LANES * k, latestFactors(step), false)) {
          return first + k;
        }
      }
    }
    return -1;
  }

  /** Sweeps one step, which need not be in the chain, and returns whether it is finite. */
  boolean sweep(Step step, ArrivalCost before, boolean recordInnovations) {
    model.load(step, 0);
    model.weigh(step, 0);
    model.evaluate(step.curvature != 0 ? Order.HESSIAN : Order.JACOBIAN, LANES);
    return forward.sweep(step, before, model, 0, latestFactors(step), recordInnovations);
  }

  /** Returns the factors of the step that was the last to be swept. */
  StepFactors latestFactors(Step step) {
    return step.factors == null ? scratch : step.factors;
  }

  /** Returns the factors of a step's last sweep. They are valid until the next sweep of any. */
  StepFactors factors(int index) {
    Step step = steps.get(index);
    if (step.factors != null) {
      return step.factors;
    }
    sweep(step, before(index), false);
    return scratch;
  }

  /**
   * Returns whether the last row has a surprising reading of an output that is flat at the prior
   * mean or at 0, exactly where the path rests. That is the top of a corner, as of abs(x).
   */
  boolean endsOnARidge() {
    Step step = last();
    StepFactors factors = step.factors;
    for (int j = 0; factors != null && !layout.continuous && j < layout.r; j++) {
      boolean flat = step.reads(j) && layout.outputEntry[j] < layout.outputEntry[j + 1];
      for (int e = layout.outputEntry[j]; flat && e < layout.outputEntry[j + 1]; e++) {
        int i = layout.jacobianColumn[e];
        double x = step.point[layout.end(i)];
        flat =
            factors.jacobian[LANES * e + ROW] == 0 && (x == 0 || x == layout.variables.mean()[i]);
      }
      if (flat && Math.abs(factors.surprises[j]) * Math.sqrt(step.interval.variance()[j]) > 0.1) {
        return true;
      }
    }
    return false;
  }

  /** Starts to record changes, for {@link #undo}. */
  void mark() {
    changedFrom = steps.size();
    originals.clear();
  }

  /** Announces that the steps from an index on are about to change. */
  void touch(int from) {
    int width = layout.length + 1;
    while (changedFrom > from) {
      Step step = steps.get(--changedFrom);
      int at = originals.size() * width;
      if (at + width > originalPoints.length) {
        originalPoints = Arrays.copyOf(originalPoints, 2 * (at + width));
      }
      System.arraycopy(step.point, 0, originalPoints, at, layout.length);
      originalPoints[at + layout.length] = step.curvature;
      originals.add(step);
    }
  }

  /** Returns to the state at the mark, bit for bit. */
  void undo() {
    steps.subList(changedFrom, steps.size()).clear();
    for (int k = originals.size() - 1; k >= 0; k--) {
      Step step = originals.get(k);
      int at = k * (layout.length + 1);
      System.arraycopy(originalPoints, at, step.point, 0, layout.length);
      step.curvature = originalPoints[at + layout.length];
      steps.add(step);
    }
    sweep(changedFrom);
    mark();
  }
}
