package org.mortensen.internal.support.unroll;

/** A compiled loop over an index k. It holds no state, so threads may share it. */
public interface Loop {
  /**
   * Runs from {@code first} up to but not including {@code end}.
   *
   * @param tables the arrays that its {@link Code} addressed by number
   */
  double run(double[][][] tables, int first, int end);
}
