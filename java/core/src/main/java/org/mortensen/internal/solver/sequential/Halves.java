package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.STAGES;

/** The two halves of a step, with their points read off the step's polynomials. */
record Halves(Step first, Step second) {
  /**
   * Halves a step.
   *
   * @param cautious whether to join the stages by straight lines. The cubic overshoots in a layer
   *     that the step does not resolve, perhaps out of the model's domain.
   */
  static Halves of(Layout layout, Step step, boolean cautious) {
    double h = step.h / 2;
    Step first = new Step(layout, step.interval, step.offset, h, false);
    Step second = new Step(layout, step.interval, step.offset + h, h, step.last);
    System.arraycopy(step.point, 0, first.point, 0, layout.length);
    System.arraycopy(step.point, 0, second.point, 0, layout.length);
    fill(layout, step, first, 0, cautious);
    fill(layout, step, second, 0.5, cautious);
    for (int i = 0; i < layout.d; i++) {
      second.point[i] = first.point[layout.end(i)];
      second.point[layout.startCostate() + i] = first.point[layout.costate(Radau.LAST) + i];
    }
    return new Halves(first, second);
  }

  private static void fill(Layout layout, Step whole, Step half, double start, boolean cautious) {
    half.curvature = whole.curvature;
    half.drift = Double.POSITIVE_INFINITY;
    double[] from = whole.point;
    double[] weights = new double[STAGES];
    for (int stage = 0; stage < STAGES; stage++) {
      double at = start + Radau.NODE[stage] / 2;
      for (int s = 0; s < STAGES; s++) {
        weights[s] = cautious ? hat(s, at) : Radau.cubic(s, at);
      }
      for (int i = 0; i < layout.d; i++) {
        double value = from[i];
        for (int s = 0; s < STAGES; s++) {
          value += weights[s] * (from[layout.state(s) + i] - from[i]);
        }
        half.point[layout.state(stage) + i] = value;
      }
      for (int s = 0; s < STAGES; s++) {
        weights[s] = Radau.quadratic(s, at);
      }
      mix(from, layout.disturbance(0), layout.m, weights, half.point, stage);
      mix(from, layout.costate(0), layout.d, weights, half.point, stage);
      if (layout.continuous) {
        mix(from, layout.multiplier(0), layout.r, weights, half.point, stage);
      }
    }
    for (int j = 0; !layout.continuous && !half.last && j < layout.r; j++) {
      half.point[layout.multiplier(0) + j] = 0;
    }
  }

  private static void mix(double[] from, int at, int size, double[] by, double[] to, int stage) {
    for (int i = at; i < at + size; i++) {
      to[i + stage * size] = by[0] * from[i] + by[1] * from[i + size] + by[2] * from[i + 2 * size];
    }
  }

  /** Returns the broken line that is 1 at a stage, and 0 at the others and at the step's start. */
  private static double hat(int stage, double at) {
    double node = Radau.NODE[stage];
    if (at <= node) {
      double previous = stage == 0 ? 0 : Radau.NODE[stage - 1];
      return Math.max(0, (at - previous) / (node - previous));
    }
    return Math.max(0, (Radau.NODE[stage + 1] - at) / (Radau.NODE[stage + 1] - node));
  }
}
