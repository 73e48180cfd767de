package org.mortensen.internal.observer;

import org.mortensen.internal.support.linear.Cholesky;

/** The polynomial gives no estimate at some time. A finer one may. */
final class Breakdown extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final double time;

  Breakdown(double time, String cause) {
    super(cause + " at t = " + (float) time);
    this.time = time;
  }

  /** Factorises a fitted Hessian, which must be positive definite. */
  static Cholesky requireDefinite(double time, double[] hessian, int states) {
    return Cholesky.of(hessian, states)
        .orElseThrow(() -> new Breakdown(time, "the fitted Hessian is indefinite"));
  }

  double time() {
    return time;
  }
}
