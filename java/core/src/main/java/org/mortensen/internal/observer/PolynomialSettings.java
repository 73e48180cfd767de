package org.mortensen.internal.observer;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * What the user has settled about the polynomial. The observer chooses whatever is absent.
 *
 * @param weights of the value, gradient and Hessian rows
 * @param radiusStd the half widths of the stored polynomial's box, in std of the estimate
 * @param ridge the weight of the penalty on the squared coefficients, or 0
 * @param lasso the weight of the penalty on the absolute coefficients, or 0
 */
public record PolynomialSettings(
    Frame frame,
    OptionalInt timeNodes,
    OptionalInt spaceSamples,
    OptionalInt timeDegree,
    OptionalInt cross,
    Optional<double[]> weights,
    Optional<Radius> radius,
    OptionalDouble radiusStd,
    double ridge,
    double lasso) {

  /** Leaves everything to the observer. */
  public static final PolynomialSettings SELF_SIZED =
      new PolynomialSettings(
          Frame.MOVING,
          OptionalInt.empty(),
          OptionalInt.empty(),
          OptionalInt.empty(),
          OptionalInt.empty(),
          Optional.empty(),
          Optional.empty(),
          OptionalDouble.empty(),
          0,
          0);

  /** The coordinates in which V is expanded. */
  public enum Frame {
    /** A small box that follows the minimiser. */
    MOVING,
    /** The paper's: one box for all times, sampled around the extended Kalman filter. */
    FIXED
  }

  /** The size of the box that is sampled at a time node. */
  @FunctionalInterface
  public interface Radius {
    /** Returns the positive half width along each state, for a box with the given centre. */
    double[] around(double time, double[] centre);
  }

  /**
   * Returns whether these settings describe a region, over which V is fitted once a self-sized
   * observer has found the estimate.
   */
  boolean region() {
    return frame == Frame.MOVING && radiusStd.isPresent();
  }

  /** Returns whether the user limited the fit, so that the tolerance governs only the solves. */
  public boolean handSized() {
    return timeNodes.isPresent()
        || spaceSamples.isPresent()
        || timeDegree.isPresent()
        || cross.isPresent()
        || weights.isPresent()
        || radius.isPresent()
        || radiusStd.isPresent()
        || ridge > 0
        || lasso > 0;
  }
}
