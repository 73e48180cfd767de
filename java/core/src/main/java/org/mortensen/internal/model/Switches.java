package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the times at which functions of t with whole values change, by a scan and bisection. A
 * switch that changes and changes back between two points of the scan is missed.
 */
final class Switches {
  private static final int SCAN = 16_384;
  private static final int MOST = 100_000;

  private final Evaluator evaluator;

  Switches(VectorFunction switches) {
    evaluator = switches.evaluator(1);
  }

  /** Returns the first time after each change. Of more than can be used, it returns none. */
  double[] find(double start, double end) {
    // Changes this close together are one, which rounding has spread.
    double margin = 1e-12 * (end - start) + 16 * Math.ulp(Math.max(Math.abs(start), Math.abs(end)));
    List<Double> found = new ArrayList<>();
    double from = start + margin;
    double[] before = at(from);
    for (int k = 1; k <= SCAN; k++) {
      double to = Math.min(end - margin, start + (end - start) * k / SCAN);
      double[] after = at(to);
      while (from < to && !Arrays.equals(before, after)) {
        double change = firstChange(from, before, to);
        if (found.size() == MOST) {
          return new double[0];
        }
        found.add(change);
        from = change + margin;
        before = at(from);
      }
      from = Math.max(from, to);
    }
    return found.stream().mapToDouble(Double::doubleValue).toArray();
  }

  private double firstChange(double from, double[] before, double to) {
    double same = from;
    double changed = to;
    for (int k = 0; k < 100 && Math.nextUp(same) < changed; k++) {
      double middle = same + (changed - same) / 2;
      if (Arrays.equals(at(middle), before)) {
        same = middle;
      } else {
        changed = middle;
      }
    }
    return changed;
  }

  private double[] at(double time) {
    evaluator.time()[0] = time;
    evaluator.evaluate(Order.VALUES, 1);
    double[] values = new double[evaluator.values().length];
    for (int i = 0; i < values.length; i++) {
      values[i] = evaluator.values()[i][0] + 0.0;
    }
    return values;
  }
}
