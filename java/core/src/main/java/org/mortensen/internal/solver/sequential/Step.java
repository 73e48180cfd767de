package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.STAGES;

import org.jspecify.annotations.Nullable;

/** One Radau step of the path: where it lies, where it is linearised, and what the sweep left. */
final class Step {
  final Interval interval;

  /** The step's start, counted from the interval's, so that large clock times cost no digits. */
  final double offset;

  final double h;

  /** Whether the step ends its interval, and so carries the row. */
  final boolean last;

  /** The unknowns, as {@link Layout} places them. */
  final double[] point;

  /** For each stage the inputs, and then the measured outputs if sampling is continuous. */
  final double[] signals;

  /** The cost of all data up to the step's end, from the last forward sweep. */
  final ArrivalCost after;

  /** The weight of the second derivatives in that sweep: 1 for Newton, 0 for Gauss-Newton. */
  double curvature;

  /** The factors of that sweep, unless their memory has passed to a later step. */
  @Nullable StepFactors factors;

  /** The local error of the step's size, relative to the {@link Scales}. */
  double error;

  /** How far the point has moved since the error was estimated, relative to the states' sizes. */
  double drift;

  Step(Layout layout, Interval interval, double offset, double h, boolean last) {
    this.interval = interval;
    this.offset = offset;
    this.h = h;
    this.last = last;
    point = new double[layout.length];
    after = new ArrivalCost(layout.n);
    signals = sampleSignals(layout);
  }

  double time(int stage) {
    return interval.inside(offset + Radau.NODE[stage] * h);
  }

  /** Returns whether an output was read at the step's end. */
  boolean reads(int output) {
    return last && !Double.isNaN(interval.row()[output]);
  }

  /** Returns an output's continuous measurement at a stage, or NaN. */
  double measured(Layout layout, int stage, int output) {
    return signals[stage * (layout.inputs + layout.r) + layout.inputs + output];
  }

  private double[] sampleSignals(Layout layout) {
    int outputs = layout.continuous ? layout.r : 0;
    int width = layout.inputs + outputs;
    double[] all = new double[STAGES * width];
    if (width > 0) {
      double[] some = new double[layout.inputs];
      double[] measured = new double[outputs];
      for (int stage = 0; stage < STAGES; stage++) {
        interval.forcing().inputs(time(stage), some);
        System.arraycopy(some, 0, all, stage * width, some.length);
        if (outputs > 0) {
          interval.forcing().outputs(time(stage), measured);
          System.arraycopy(measured, 0, all, stage * width + some.length, outputs);
        }
      }
    }
    return all;
  }
}
