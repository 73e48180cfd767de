package org.mortensen.internal.model;

import java.util.Optional;
import java.util.function.IntConsumer;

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

  /** Argument: the known inputs, and after them those of the estimated {@link Delays}. */
  double[][] inputs();

  /** Argument of {@link Order#HESSIAN}: the weight of each of the n rates and r outputs. */
  double[][] weights();

  /** Result: the n rates, then the r outputs. */
  double[][] values();

  /** Result: the entries of {@link Model#jacobianPattern()}. */
  double[][] jacobian();

  /** Result: the entries of {@link Model#hessianPattern()}. */
  double[][] hessian();

  /**
   * An evaluation by the reverse mode, which costs less than the whole Jacobian. For the first so
   * many lanes it writes the values, the Jacobian's columns of the disturbances, and the gradient
   * in the states of the sum with the {@link #weights}.
   */
  record Adjoint(double[][] gradient, IntConsumer evaluation) {}

  /** Returns a new one on these arrays, unless the model has slopes that it cannot guard. */
  Optional<Adjoint> adjoint(int states);

  /** Writes a lane's time and inputs. */
  default void locate(int lane, double time, double[] inputs) {
    time()[lane] = time;
    double[][] known = inputs();
    for (int i = 0; i < inputs.length; i++) {
      known[i][lane] = inputs[i];
    }
  }

  /** Writes a lane's time and inputs, and the first entries of its point. */
  default void load(int lane, double time, double[] inputs, double[] states, int count) {
    locate(lane, time, inputs);
    double[][] point = point();
    for (int i = 0; i < count; i++) {
      point[i][lane] = states[i];
    }
  }

  /** Evaluates the first {@code count} lanes, and perhaps a few more. It lets NaN pass through. */
  void evaluate(Order order, int count);
}
