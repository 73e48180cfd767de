package org.mortensen.internal.fit;

/** Times at which polynomial interpolation is well conditioned, in increasing order. */
public final class ChebyshevNodes {
  private ChebyshevNodes() {}

  /** Returns the roots of the Chebyshev polynomial of degree {@code count}: the paper's nodes. */
  public static double[] roots(double start, double end, int count) {
    double[] nodes = new double[count];
    for (int k = 0; k < count; k++) {
      nodes[k] = at(start, end, (2 * k + 1.0) / (2 * count));
    }
    return nodes;
  }

  /**
   * Returns the {@code intervals + 1} Chebyshev-Lobatto nodes, both ends included. Multiplying the
   * intervals by a whole number keeps every node, to the last bit.
   */
  public static double[] lobatto(double start, double end, int intervals) {
    double[] nodes = new double[intervals + 1];
    for (int k = 0; k < intervals; k++) {
      nodes[k] = at(start, end, (double) k / intervals);
    }
    nodes[intervals] = end;
    return nodes;
  }

  /** (1 - cos a) / 2 is written as sin^2(a / 2), which does not cancel near the start. */
  private static double at(double start, double end, double fraction) {
    double sine = StrictMath.sin(Math.PI / 2 * fraction);
    return start + (end - start) * sine * sine;
  }
}
