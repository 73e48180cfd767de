package org.mortensen.internal.model.expression;

/**
 * What an expression depends on.
 *
 * @param variables whether it depends on more than t
 * @param degree 0 without disturbances, 1 if affine in them, and more otherwise
 * @param level 0 without intermediates, and otherwise above the level of all their terms
 * @param abrupt the same degree in the impulses and the held inputs with an estimated dead time
 * @param ratesOnly whether it holds an impulse or any input with an estimated dead time
 */
record Dependence(boolean variables, int degree, int level, int abrupt, boolean ratesOnly) {
  static final Dependence NONE = new Dependence(false, 0, 0, 0, false);

  Dependence plus(Dependence other) {
    return new Dependence(
        variables || other.variables,
        Math.max(degree, other.degree),
        Math.max(level, other.level),
        Math.max(abrupt, other.abrupt),
        ratesOnly || other.ratesOnly);
  }

  Dependence apply(Operation operation, Dependence other) {
    Dependence both = plus(other);
    return new Dependence(
        both.variables,
        degree(operation, degree, other.degree),
        both.level,
        degree(operation, abrupt, other.abrupt),
        both.ratesOnly);
  }

  private static int degree(Operation operation, int first, int second) {
    return Math.min(
        2,
        switch (operation) {
          case ADD, SUBTRACT, NEGATE -> Math.max(first, second);
          case MULTIPLY, GUARDED_PRODUCT -> first + second;
          case DIVIDE -> first + 2 * second;
          default -> 2 * Math.max(first, second);
        });
  }

  /** Returns that of an intermediate which holds such an expression. */
  Dependence stored() {
    return new Dependence(variables, degree, level + 1, abrupt, ratesOnly);
  }
}
