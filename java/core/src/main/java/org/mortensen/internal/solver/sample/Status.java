package org.mortensen.internal.solver.sample;

/** How an open-loop solve ended. Stores and kernels use the ordinals: add only at the end. */
public enum Status {
  CONVERGED("the solve converged"),
  OUT_OF_ITERATIONS("the iteration did not converge within its budget"),
  STALLED("no damped step made progress"),
  NOT_FINITE("the model returned a value that is not finite"),
  NOT_A_MINIMUM("the path found is not a minimum"),
  GRID_TOO_COARSE("the time grid is too coarse for the dynamics"),
  OUT_OF_BOUNDS("the point lies outside the bounds, where V is infinite");

  private final String cause;

  Status(String cause) {
    this.cause = cause;
  }

  /** Returns a clause for messages. */
  public String cause() {
    return cause;
  }
}
