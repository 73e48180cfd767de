package org.mortensen.internal.model.expression;

/** What an expression may depend on, besides constants. */
public enum Context {
  CONSTANT("Only numbers, pi and fixed parameters"),
  TIME("Only t and constants"),
  STATES("Only t, the states and constants"),
  PARAMETERS("Only constants and estimated parameters"),
  SIGNALS("Only t, the inputs and constants"),
  MODEL("Anything");

  private final String allowed;

  Context(String allowed) {
    this.allowed = allowed;
  }

  boolean allows(Role role) {
    return switch (role) {
      case CONSTANT, DEFINITION -> true;
      case STATE -> this == STATES || this == MODEL;
      case ESTIMATED -> this == STATES || this == PARAMETERS || this == MODEL;
      case INPUT -> this == SIGNALS || this == MODEL;
      case DISTURBANCE -> this == MODEL;
      case OUTPUT -> false;
    };
  }

  String remedy() {
    return allowed + " may stand here";
  }
}
