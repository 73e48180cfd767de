package org.mortensen.internal.model;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The factor on each output's std that depends on the time and the inputs. It is 1 for an output
 * whose std is a number. Thread-safe.
 */
public final class Spreads {
  public static final Spreads NONE = new Spreads(null, new BitSet());

  private final @Nullable VectorFunction function;
  private final @Nullable Evaluator evaluator;
  private final BitSet varying;

  /** Takes a function with a result for each output, and those that count. */
  public Spreads(@Nullable VectorFunction function, BitSet varying) {
    this.function = function;
    this.varying = varying;
    evaluator = function == null ? null : function.evaluator(1);
  }

  public boolean vary() {
    return !varying.isEmpty();
  }

  public boolean varies(int output) {
    return varying.get(output);
  }

  /** Returns whether some factor depends on an input. */
  public boolean read(int input) {
    return function != null && function.compiled(Order.VALUES).program().readsInput(input);
  }

  public boolean readTime() {
    return function != null && function.compiled(Order.VALUES).program().readsTime();
  }

  /** Writes the factors. One that cannot be a std is written as it is; see {@link #isUsable}. */
  public void at(double time, double[] inputs, double[] into) {
    Arrays.fill(into, 1);
    if (evaluator != null) {
      synchronized (evaluator) {
        evaluator.locate(0, time, inputs);
        evaluator.evaluate(Order.VALUES, 1);
        for (int j = varying.nextSetBit(0); j >= 0; j = varying.nextSetBit(j + 1)) {
          into[j] = evaluator.values()[j][0];
        }
      }
    }
  }

  /** Returns whether the weight 1 / std^2 is a finite number above 0. */
  public static boolean isUsable(double std) {
    return std >= 1e-150 && std <= 1e150;
  }

  /** Says what is wrong with the std of a reading. */
  public static String unusable(String output, double std) {
    return "the std of the reading of %s is %s. It must be above 0: correct the cell that gives it, or blank the reading"
        .formatted(output, std);
  }
}
