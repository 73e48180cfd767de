package org.mortensen.internal.model.expression;

import static org.mortensen.internal.model.expression.Operation.ABS;
import static org.mortensen.internal.model.expression.Operation.ADD;
import static org.mortensen.internal.model.expression.Operation.DIVIDE;
import static org.mortensen.internal.model.expression.Operation.GUARDED_PRODUCT;
import static org.mortensen.internal.model.expression.Operation.LESS;
import static org.mortensen.internal.model.expression.Operation.MULTIPLY;
import static org.mortensen.internal.model.expression.Operation.NEGATE;
import static org.mortensen.internal.model.expression.Operation.POWER;
import static org.mortensen.internal.model.expression.Operation.SQRT;
import static org.mortensen.internal.model.expression.Operation.SUBTRACT;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Formulas as numbered nodes, in which equal subexpressions are one node. A node's operands have
 * lower numbers. Nodes are simplified as they are made, and signs move outwards, so that a
 * derivative and its negative share their work.
 */
public final class Graph {
  public static final int ZERO = 0;
  public static final int ONE = 1;

  private static final int LARGEST_UNROLLED_POWER = 64;

  private final String subject;
  private final List<Node> nodes = new ArrayList<>();
  private final Map<Double, Integer> literals = new HashMap<>();
  private final Map<Long, Integer> applications = new HashMap<>();

  /** Creates a graph that names its subject if it grows too large. */
  public Graph(String subject) {
    this.subject = subject;
    literal(0);
    literal(1);
  }

  public int size() {
    return nodes.size();
  }

  public Node node(int number) {
    return nodes.get(number);
  }

  public int literal(double value) {
    Double key = value + 0.0; // -0 is 0
    Integer known = literals.get(key);
    if (known == null) {
      known = append(Node.literal(key));
      literals.put(key, known);
    }
    return known;
  }

  /** Returns a new leaf, which stands for a column of its owner's. */
  public int leaf(Node.Kind kind, int column) {
    return append(Node.leaf(kind, column));
  }

  public int apply(Operation operation, int a) {
    return apply(operation, a, a);
  }

  public int apply(Operation operation, int a, int b) {
    Node x = node(a);
    Node y = node(b);
    if (x.isLiteral() && y.isLiteral()) {
      return literal(operation.apply(x.value(), y.value()));
    }
    return switch (operation) {
      case ADD -> add(a, b);
      case SUBTRACT -> subtract(a, b);
      case MULTIPLY -> multiply(a, b);
      case DIVIDE -> divide(a, b);
      case POWER -> y.isLiteral() ? power(a, y.value()) : intern(POWER, a, b);
      case GUARDED_PRODUCT -> guarded(a, b);
      case NEGATE -> x.is(NEGATE) ? x.a() : intern(NEGATE, a, a);
      case LESS -> a == b ? ZERO : intern(LESS, a, b);
      case MIN, MAX -> a == b ? a : intern(operation, a, b);
      case ABS, COS, COSH ->
          x.is(NEGATE) || x.is(ABS) ? apply(operation, x.a()) : intern(operation, a, a);
      default -> intern(operation, a, b);
    };
  }

  /** Returns the nodes that the roots need, themselves included. */
  public BitSet reachable(BitSet roots) {
    BitSet needed = (BitSet) roots.clone();
    for (int k = needed.length() - 1; k >= 0; k = needed.previousSetBit(k - 1)) {
      if (node(k).kind() == Node.Kind.APPLICATION) {
        needed.set(node(k).a());
        needed.set(node(k).b());
      }
    }
    return needed;
  }

  private int add(int a, int b) {
    if (a == ZERO || b == ZERO) {
      return a == ZERO ? b : a;
    }
    if (node(b).is(NEGATE)) {
      return apply(SUBTRACT, a, node(b).a());
    }
    if (node(a).is(NEGATE)) {
      return apply(SUBTRACT, b, node(a).a());
    }
    return intern(ADD, Math.min(a, b), Math.max(a, b));
  }

  private int subtract(int a, int b) {
    if (a == b || b == ZERO) {
      return a == b ? ZERO : a;
    }
    if (a == ZERO) {
      return apply(NEGATE, b);
    }
    if (node(b).is(NEGATE)) {
      return apply(ADD, a, node(b).a());
    }
    return node(a).is(NEGATE) ? apply(NEGATE, apply(ADD, node(a).a(), b)) : intern(SUBTRACT, a, b);
  }

  private int multiply(int a, int b) {
    Node x = node(a);
    Node y = node(b);
    if (y.isLiteral()) {
      return multiply(b, a);
    }
    if (a == ZERO || a == ONE) {
      return a == ZERO ? ZERO : b;
    }
    if (x.is(NEGATE) || (x.isLiteral() && x.value() < 0)) {
      return apply(NEGATE, apply(MULTIPLY, apply(NEGATE, a), b));
    }
    if (y.is(NEGATE)) {
      return apply(NEGATE, apply(MULTIPLY, a, y.a()));
    }
    // The square of an absolute value or of a norm is smooth, though its factors are not.
    if (a == b && x.is(ABS)) {
      return multiply(x.a(), x.a());
    }
    if (a == b && x.is(SQRT) && node(x.a()).isNonNegative()) {
      return x.a();
    }
    return intern(MULTIPLY, Math.min(a, b), Math.max(a, b));
  }

  private int divide(int a, int b) {
    if (b == ONE || a == ZERO) {
      return a;
    }
    return node(a).is(NEGATE) ? apply(NEGATE, apply(DIVIDE, node(a).a(), b)) : intern(DIVIDE, a, b);
  }

  private int guarded(int a, int b) {
    if (a == ZERO || b == ZERO) {
      return ZERO;
    }
    if (node(b).isLiteral() || (node(a).isLiteral() && Double.isFinite(node(a).value()))) {
      return apply(MULTIPLY, a, b);
    }
    return node(b).is(NEGATE)
        ? apply(NEGATE, guarded(a, node(b).a()))
        : intern(GUARDED_PRODUCT, a, b);
  }

  /** Turns whole and half powers into products, which are faster and right at a base of 0. */
  private int power(int base, double exponent) {
    boolean whole = exponent == Math.rint(exponent);
    boolean half = 2 * exponent == Math.rint(2 * exponent);
    if (!half || Math.abs(exponent) > LARGEST_UNROLLED_POWER) {
      return intern(POWER, base, literal(exponent));
    }
    if (exponent < 0) {
      return apply(DIVIDE, ONE, power(base, -exponent));
    }
    if (!whole) {
      return exponent == 0.5 || node(base).isPositive()
          ? apply(MULTIPLY, power(base, exponent - 0.5), apply(SQRT, base))
          : intern(POWER, base, literal(exponent));
    }
    if (exponent <= 1) {
      return exponent == 0 ? ONE : base;
    }
    int even = power(apply(MULTIPLY, base, base), Math.floor(exponent / 2));
    return exponent % 2 == 0 ? even : apply(MULTIPLY, even, base);
  }

  @SuppressWarnings("EnumOrdinal") // the key never leaves this object
  private int intern(Operation operation, int a, int b) {
    // The odd factor is a bijection that spreads the keys over the map's buckets.
    Long key = ((long) operation.ordinal() << 56 | (long) a << 28 | b) * 0x9E3779B97F4A7C15L;
    Integer known = applications.get(key);
    if (known == null) {
      known = append(Node.application(operation, a, node(a), b, node(b)));
      applications.put(key, known);
    }
    return known;
  }

  private int append(Node node) {
    if (nodes.size() == Limits.NODES) {
      throw Limits.tooLarge(subject, "distinct operations", Limits.NODES);
    }
    nodes.add(node);
    return nodes.size() - 1;
  }
}
