package org.mortensen.internal.model;

/**
 * The body of a {@link Loop} as a generated class. Both methods run the instances from {@code from}
 * up to {@code to}, on a memory indexed [slot][lane], with the same arithmetic.
 */
interface Kernel {
  /** Runs the first {@code lanes} lanes, in a loop inside each instance. */
  void runLanes(double[][] memory, int[] slots, double[] constants, int from, int to, int lanes);

  /** Runs one lane, without the cost of setting up such a loop. */
  void runLane(double[][] memory, int[] slots, double[] constants, int from, int to, int lane);
}
