package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.STAGES;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The way from the points of the latest steps to the solution of their linearisation. */
final class NewtonStep {
  /** A parameter's move only rescales a step's error, where a state's may bring it a kink. */
  private static final double PARAMETER_DRIFT = 0.05;

  private final Chain chain;
  private final Layout layout;
  private final Scales scales;
  private final BackwardSweep backward;
  private final double[] costate;
  private double[] base = new double[0];
  private double[] target = new double[0];
  private int from;

  /** The first step that moves by more than was asked; the last step at the latest. */
  int firstMoved;

  /** The largest move of a state, relative to its scale. */
  double length;

  /** The largest move of a state, in std. */
  double reach;

  NewtonStep(Chain chain, Scales scales) {
    this.chain = chain;
    this.scales = scales;
    layout = chain.layout;
    backward = new BackwardSweep(layout);
    costate = new double[layout.n];
  }

  /**
   * Sweeps backward from the end to a step.
   *
   * @param negligible a move of fewer standard deviations than this does not count
   */
  void compute(
      int from, double[] endCostate, double negligible, @Nullable SplittableRandom jitter) {
    this.from = from;
    int needed = (chain.size() - from) * layout.length;
    if (needed > base.length) {
      base = new double[needed + needed / 4];
      target = new double[base.length];
    }
    System.arraycopy(endCostate, 0, costate, 0, layout.n);
    firstMoved = chain.size() - 1;
    length = 0;
    reach = 0;
    for (int k = chain.size() - 1; k >= from; k--) {
      Step step = chain.get(k);
      int at = (k - from) * layout.length;
      System.arraycopy(step.point, 0, base, at, layout.length);
      backward.sweep(step, chain.factors(k), costate, jitter, target, at);
      boolean moved = measureStates(step, at) > negligible;
      if (moved || step.curvature != 1 || measureForces(step, at) > negligible) {
        firstMoved = k;
      }
    }
  }

  /** Returns the move of a step's end in std, and adds it to the step's drift. */
  private double measureStates(Step step, int at) {
    double inStd = 0;
    double inSize = 0;
    for (int i = 0; i < layout.n; i++) {
      double value = target[at + layout.end(i)];
      double move = Math.abs(value - base[at + layout.end(i)]);
      double std = step.after.std(i);
      inStd = Math.max(inStd, move / scales.spread(i, value, std));
      double weight = i < layout.d ? 1 : PARAMETER_DRIFT;
      inSize = Math.max(inSize, weight * move / scales.size(i, value, std));
      length = Math.max(length, move / scales.scale(i, value, std));
    }
    step.drift += inSize;
    reach = Math.max(reach, inStd);
    return inStd;
  }

  /** Returns the change of a step's disturbances and weighted residuals, in their own std. */
  private double measureForces(Step step, int at) {
    double squares = 0;
    for (int stage = 0; stage < STAGES; stage++) {
      for (int j = 0; j < layout.m; j++) {
        double v = change(at + layout.disturbance(stage) + j);
        v /= layout.variables.disturbanceStd()[j];
        squares += step.h * Radau.WEIGHT[stage] * v * v;
      }
    }
    for (int j = 0; j < layout.r; j++) {
      double mu = change(at + layout.multiplier(0) + j) * layout.variables.outputStd()[j];
      squares += (layout.continuous ? step.h : 1) * mu * mu;
    }
    return Math.sqrt(squares);
  }

  private double change(int place) {
    return target[place] - base[place];
  }

  /** Returns the larger size that one of a step's unknowns has before and after the move. */
  double largest(int step, int place) {
    int at = (step - from) * layout.length + place;
    double before = Math.abs(base[at]);
    double after = Math.abs(target[at]);
    return before > after ? before : after;
  }

  /** Returns one of a step's unknowns after the whole move. */
  double target(int step, int place) {
    return target[(step - from) * layout.length + place];
  }

  /** Sets the points of the steps from an index on to a fraction of the way. */
  void take(int first, double fraction) {
    for (int k = first; k < chain.size(); k++) {
      double[] point = chain.get(k).point;
      int at = (k - from) * layout.length;
      if (fraction == 1) {
        System.arraycopy(target, at, point, 0, layout.length);
      } else {
        for (int i = 0; i < layout.length; i++) {
          point[i] = base[at + i] + fraction * change(at + i);
        }
      }
    }
  }
}
