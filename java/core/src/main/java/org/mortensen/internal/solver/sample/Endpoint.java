package org.mortensen.internal.solver.sample;

import java.util.Arrays;

/** The condition on the end x(t) of an open-loop path. */
public record Endpoint(Kind kind, double[] values) {
  /** How {@code values} is read. */
  public enum Kind {
    /** No condition: the path ends in the minimiser of V(t, .). */
    FREE,
    /** The path ends in {@code values}. */
    FIXED,
    /** The path ends in the minimiser of V(t, .) plus {@code values}. */
    OFFSET
  }

  /** Returns whether the path ends in the minimiser: a free end, or no offset from it. */
  public boolean isMinimiser() {
    return kind != Kind.FIXED && Arrays.stream(values).allMatch(value -> value == 0);
  }

  public static Endpoint free() {
    return new Endpoint(Kind.FREE, new double[0]);
  }

  public static Endpoint fixed(double[] point) {
    return new Endpoint(Kind.FIXED, point);
  }

  public static Endpoint offset(double[] offset) {
    return new Endpoint(Kind.OFFSET, offset);
  }

  /** Returns the state in which the path ends, given the minimiser. */
  public double[] resolve(double[] minimiser) {
    double[] point = (kind == Kind.FIXED ? values : minimiser).clone();
    for (int i = 0; kind == Kind.OFFSET && i < point.length; i++) {
      point[i] += values[i];
    }
    return point;
  }
}
