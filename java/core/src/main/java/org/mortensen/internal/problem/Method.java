package org.mortensen.internal.problem;

import java.util.Locale;

/** The estimators. */
public enum Method {
  EQUATION,
  MINIMIZE,
  EXACT,
  EKF;

  /** Returns the name that users write. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
