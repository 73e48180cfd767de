package org.mortensen.internal.model;

/** A {@link Kernel} on the Vector API, which gives the same bits. */
interface VectorKernel {
  /** Runs the first {@code lanes} lanes, which must fill whole vectors. */
  void runLanes(double[][] memory, int[] slots, double[] constants, int from, int to, int lanes);
}
