package org.mortensen.internal.model.expression;

/**
 * A node of a {@link Graph}, with what is known of it without evaluating it.
 *
 * @param operation that of an application
 * @param a an application's first operand, or a leaf's column
 * @param b an application's second operand, or its first again
 * @param value that of a literal
 */
public record Node(Kind kind, Operation operation, int a, int b, double value, int traits) {
  /** What a node is. */
  public enum Kind {
    LITERAL,
    /** A leaf that is known before any evaluation. */
    CONSTANT,
    /** A leaf that changes, but that nothing is differentiated by, such as t. */
    PASSIVE,
    /** A leaf to differentiate by. */
    ACTIVE,
    APPLICATION
  }

  private static final int VARYING = 1;
  private static final int SINGULAR = 2;
  private static final int GATED = 4;
  private static final int INHERITED = VARYING | SINGULAR | GATED;
  private static final int NON_NEGATIVE = 8;
  private static final int POSITIVE = 16 | NON_NEGATIVE;

  static Node literal(double value) {
    int sign = value > 0 ? POSITIVE : value == 0 ? NON_NEGATIVE : 0;
    return new Node(Kind.LITERAL, Operation.ADD, 0, 0, value, sign);
  }

  static Node leaf(Kind kind, int column) {
    return new Node(kind, Operation.ADD, column, column, 0, kind == Kind.CONSTANT ? 0 : VARYING);
  }

  static Node application(Operation operation, int a, Node x, int b, Node y) {
    int first = x.traits & POSITIVE;
    int second = y.traits & POSITIVE;
    int own =
        switch (operation) {
          case ADD -> x.isNonNegative() && y.isNonNegative() ? first | second : 0;
          case MULTIPLY -> a == b ? NON_NEGATIVE | first : first & second;
          case DIVIDE, MIN -> first & second;
          case MAX -> first | second;
          case ABS -> NON_NEGATIVE;
          case EXP, COSH -> POSITIVE;
          case SQRT -> x.isPositive() ? POSITIVE : NON_NEGATIVE | SINGULAR;
          case POWER -> x.isPositive() ? POSITIVE : first | SINGULAR;
          case LESS, GUARDED_PRODUCT -> GATED;
          default -> 0;
        };
    return new Node(
        Kind.APPLICATION, operation, a, b, 0, own | ((x.traits | y.traits) & INHERITED));
  }

  public boolean isLiteral() {
    return kind == Kind.LITERAL;
  }

  public boolean is(Operation other) {
    return kind == Kind.APPLICATION && operation == other;
  }

  /** Returns whether it depends on a passive or an active leaf. */
  public boolean varies() {
    return (traits & VARYING) != 0;
  }

  /** Returns whether it holds a root or a power whose slope is infinite at a base of 0. */
  public boolean isSingular() {
    return (traits & SINGULAR) != 0;
  }

  /** Returns whether it holds a comparison or a guard, and so may be exactly 0 in a region. */
  public boolean isGated() {
    return (traits & GATED) != 0;
  }

  boolean isNonNegative() {
    return (traits & NON_NEGATIVE) != 0;
  }

  boolean isPositive() {
    return (traits & POSITIVE) == POSITIVE;
  }
}
