package org.mortensen.internal.support.unroll;

/** Compiled straight-line code on a number and three arrays. Threads may share it. */
public interface Routine {
  void run(double number, double[] a, double[] b, double[] c);
}
