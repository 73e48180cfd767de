package org.mortensen.internal.model.expression;

/** An elementary function of one or two numbers, a and b, with the meaning of {@link #apply}. */
public enum Operation {
  ADD(2),
  SUBTRACT(2),
  MULTIPLY(2),
  DIVIDE(2),
  POWER(2),
  ATAN2(2),
  /** The smaller of a and b, and NaN if either is. */
  MIN(2),
  /** The larger of a and b, and NaN if either is. */
  MAX(2),
  /** The remainder {@code a - b * floor(a / b)}, which has the sign of b. */
  MOD(2),
  /** {@code a < b ? 1 : 0}. */
  LESS(2),
  /** {@code b == 0 ? 0 : a * b}: a product that is zero even where a is not finite. */
  GUARDED_PRODUCT(2),
  NEGATE(1),
  ABS(1),
  /** -1, 0 or 1, and NaN for NaN. */
  SIGN(1),
  FLOOR(1),
  SQRT(1),
  CBRT(1),
  EXP(1),
  EXPM1(1),
  LOG(1),
  LOG1P(1),
  SIN(1),
  COS(1),
  TAN(1),
  ASIN(1),
  ACOS(1),
  ATAN(1),
  SINH(1),
  COSH(1),
  TANH(1),
  ASINH(1),
  ACOSH(1),
  ATANH(1),
  ERF(1);

  private final int arity;

  Operation(int arity) {
    this.arity = arity;
  }

  public int arity() {
    return arity;
  }

  /** Returns whether it has neither a corner nor a jump. */
  public boolean isSmooth() {
    return switch (this) {
      case MIN, MAX, MOD, LESS, ABS, SIGN, FLOOR -> false;
      default -> true;
    };
  }

  /** Returns the function's value. One of a single argument ignores b. */
  public double apply(double a, double b) {
    return switch (this) {
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case POWER -> Math.pow(a, b);
      case ATAN2 -> Math.atan2(a, b);
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case MOD -> mod(a, b);
      case LESS -> less(a, b);
      case GUARDED_PRODUCT -> guardedProduct(a, b);
      case NEGATE -> -a;
      case ABS -> Math.abs(a);
      case SIGN -> Math.signum(a);
      case FLOOR -> Math.floor(a);
      case SQRT -> Math.sqrt(a);
      case CBRT -> Math.cbrt(a);
      case EXP -> Math.exp(a);
      case EXPM1 -> Math.expm1(a);
      case LOG -> Math.log(a);
      case LOG1P -> Math.log1p(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case TAN -> Math.tan(a);
      case ASIN -> Math.asin(a);
      case ACOS -> Math.acos(a);
      case ATAN -> Math.atan(a);
      case SINH -> Math.sinh(a);
      case COSH -> Math.cosh(a);
      case TANH -> Math.tanh(a);
      case ASINH -> org.hipparchus.util.FastMath.asinh(a);
      case ACOSH -> org.hipparchus.util.FastMath.acosh(a);
      case ATANH -> org.hipparchus.util.FastMath.atanh(a);
      case ERF -> erf(a);
    };
  }

  public static double mod(double a, double b) {
    return a - b * Math.floor(a / b);
  }

  public static double less(double a, double b) {
    return a < b ? 1 : 0;
  }

  public static double guardedProduct(double a, double b) {
    return b == 0 ? 0 : a * b;
  }

  public static double erf(double a) {
    return Double.isNaN(a) ? a : org.hipparchus.special.Erf.erf(a);
  }
}
