package org.mortensen.internal.observer;

import java.util.Arrays;
import org.mortensen.internal.record.Trajectory;

/**
 * The typical size of each state, against which errors count. The plain relative error sees only
 * the states with the largest units, so refinement also holds each state to its own size.
 */
record StateScale(double[] sizes) {
  /** A state that stays near zero has this share of its std as its size. */
  private static final double SHARE_OF_STD = 0.1;

  /** Takes the median std, because the prior's may be far above all later ones. */
  static StateScale of(Trajectory sketch) {
    double[][] std = sketch.std().orElseThrow();
    double[] sizes = new double[std[0].length];
    for (int i = 0; i < sizes.length; i++) {
      int state = i;
      double square =
          Arrays.stream(sketch.states()).mapToDouble(x -> x[state] * x[state]).average().orElse(0);
      double[] spread = Arrays.stream(std).mapToDouble(row -> row[state]).sorted().toArray();
      double size = Math.hypot(Math.sqrt(square), SHARE_OF_STD * spread[spread.length / 2]);
      sizes[i] = size > 0 ? size : SHARE_OF_STD * spread[spread.length - 1];
    }
    return new StateScale(sizes);
  }

  /** Returns the larger of the plain relative error and the root mean square of each state's. */
  double relative(double[] error) {
    double plain = 0;
    double whole = 0;
    double own = 0;
    for (int i = 0; i < sizes.length; i++) {
      plain += error[i] * error[i];
      whole += sizes[i] * sizes[i];
      own += Math.pow(error[i] / sizes[i], 2);
    }
    return Math.sqrt(Math.max(plain / whole, own / sizes.length));
  }

  /** Returns the relative size of the difference of two states. */
  double distance(double[] one, double[] other) {
    double[] difference = new double[sizes.length];
    Arrays.setAll(difference, i -> one[i] - other[i]);
    return relative(difference);
  }
}
