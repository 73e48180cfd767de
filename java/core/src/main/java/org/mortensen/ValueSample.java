package org.mortensen;

import java.util.Optional;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.run.NoSolutionException;

/**
 * The value function V at one point, with its derivatives in the state. A failed sample has no
 * numbers: asking it for one throws {@link NoSolutionException}.
 */
public final class ValueSample {
  private final Point point;
  private final Sample sample;
  private final boolean extrapolated;

  ValueSample(Point point, Sample sample, boolean extrapolated) {
    this.point = point;
    this.sample = sample;
    this.extrapolated = extrapolated;
  }

  /** Returns the point that was asked for. */
  public Point point() {
    return point;
  }

  /** Returns why the solve failed, or nothing if it converged. */
  public Optional<String> failure() {
    return sample.converged() ? Optional.empty() : Optional.of(sample.status().cause());
  }

  /**
   * Returns whether the point lies outside the region that a {@link ValueFunction} was fitted on,
   * so that the numbers may be far from the truth. It is false for a solved sample.
   */
  public boolean extrapolated() {
    return extrapolated;
  }

  /** Returns V. */
  public double value() {
    return converged().value();
  }

  /** Returns the gradient of V. */
  public double[] gradient() {
    return converged().gradient().clone();
  }

  /** Returns the Hessian of V. Far from the estimate it need not be positive definite. */
  public double[][] hessian() {
    return SquareMatrix.rows(converged().hessian(), sample.gradient().length);
  }

  Sample numbers() {
    return sample;
  }

  private Sample converged() {
    if (!sample.converged()) {
      throw new NoSolutionException("no value at " + point + ": " + sample.status().cause());
    }
    return sample;
  }
}
