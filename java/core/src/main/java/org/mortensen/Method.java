package org.mortensen;

/** How the estimate is computed. */
public enum Method {
  /**
   * The observer equation, with its gain from a polynomial fitted to the value function. It needs
   * continuous sampling, for which it is the default.
   */
  EQUATION,

  /** The minimiser of the fitted polynomial at each output time. It needs continuous sampling. */
  MINIMIZE,

  /** The Mortensen estimate itself, from open-loop solves. The default for discrete sampling. */
  EXACT,

  /** The extended Kalman filter. */
  EKF
}
