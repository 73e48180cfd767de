package org.mortensen.internal.model.expression;

/**
 * What an expression depends on.
 *
 * @param variables whether it depends on more than t
 * @param degree 0 without disturbances, 1 if affine in them, and more otherwise
 * @param level 0 without intermediates, and otherwise above the level of all their terms
 */
record Dependence(boolean variables, int degree, int level) {
  static final Dependence NONE = new Dependence(false, 0, 0);

  Dependence plus(Dependence other) {
    return new Dependence(
        variables || other.variables, Math.max(degree, other.degree), Math.max(level, other.level));
  }

  Dependence apply(Operation operation, Dependence other) {
    Dependence both = plus(other);
    int result =
        switch (operation) {
          case ADD, SUBTRACT, NEGATE -> both.degree;
          case MULTIPLY, GUARDED_PRODUCT -> degree + other.degree;
          case DIVIDE -> degree + 2 * other.degree;
          default -> 2 * both.degree;
        };
    return new Dependence(both.variables, Math.min(2, result), both.level);
  }
}
