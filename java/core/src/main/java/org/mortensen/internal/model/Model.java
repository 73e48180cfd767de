package org.mortensen.internal.model;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * The function g(t, z, u) = (f + F v, h) of z = (x, v): n rates, then r outputs, of n states and m
 * disturbances. It is affine in v, and the outputs do not depend on v. Immutable.
 */
public interface Model {
  Variables variables();

  /** Returns the pattern of dg/dz: n + r rows and n + m columns. */
  SparsityPattern jacobianPattern();

  /**
   * Returns the upper triangle (row &lt;= column) of the pattern of the Hessian in z of a weighted
   * sum of g. An entry in a column of v means that F depends on the state.
   */
  SparsityPattern hessianPattern();

  /** Returns a new workspace that evaluates up to {@code lanes} independent points at once. */
  Evaluator evaluator(int lanes);

  /** Returns how many lanes evaluate fastest, given the size of the processor's cache. */
  default int preferredLanes() {
    return 32;
  }

  /**
   * Returns the model that computes only some of the n rates and r outputs, and gives 0 for the
   * rest. What only the rest need is not evaluated, so it need not be finite.
   */
  Model restrictedTo(BitSet results);

  /** Returns the same model within the gaps' limits, with a {@link Continuation} beyond them. */
  Model continued(List<Continuation.Gap> gaps);

  /** Returns the same function with other weights. */
  Model with(Variables variables);

  /** Returns whether a value or a slope may jump as the state changes. */
  default boolean hasCorners() {
    return hasCornersWithin(new double[0], new double[0]);
  }

  /** Returns the same, but for a min or max that cuts one of the first states off beyond bounds. */
  boolean hasCornersWithin(double[] min, double[] max);

  /** Returns the loops that an {@link Evaluator} runs, for other back ends to compile. */
  Program program(Order order);

  /** Returns the sorted times inside a span at which g jumps or kinks as a function of t. */
  default double[] breakpoints(double start, double end) {
    return new double[0];
  }

  /** Returns a hash of everything that determines g and its {@link Variables}' numbers. */
  String fingerprint();

  /**
   * Names the file, line and expression whose value or derivative is not finite at a point, if
   * there is one. Slow: it serves error messages.
   */
  Optional<String> explainNonFinite(double time, double[] z, double[] inputs, Order order);

  default int states() {
    return variables().states().size();
  }

  default int disturbances() {
    return variables().disturbances().size();
  }

  default int inputs() {
    return variables().inputs().size();
  }

  default int outputs() {
    return variables().outputs().size();
  }
}
