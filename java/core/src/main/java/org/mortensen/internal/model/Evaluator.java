package org.mortensen.internal.model;

/**
 * A reusable workspace that evaluates a {@link Model} at many points, one in each lane. Arrays are
 * indexed [component][lane], and stay the same objects for the evaluator's life. Callers write the
 * arguments, which evaluation leaves alone, and only read the results. A lane's result does not
 * depend on its position or on the other lanes. Not thread-safe.
 */
public interface Evaluator {
  /** Argument: t. */
  double[] time();

  /** Argument: the n states, then the m disturbances. */
  double[][] point();

  /** Argument: the known inputs. */
  double[][] inputs();

  /** Argument of {@link Order#HESSIAN}: the weight of each of the n rates and r outputs. */
  double[][] weights();

  /** Result: the n rates, then the r outputs. */
  double[][] values();

  /** Result: the entries of {@link Model#jacobianPattern()}. */
  double[][] jacobian();

  /** Result: the entries of {@link Model#hessianPattern()}. */
  double[][] hessian();

  /** Evaluates the first {@code count} lanes. Allocates nothing, and lets NaN pass through. */
  void evaluate(Order order, int count);
}
