package org.mortensen.internal.model.expression;

import static org.mortensen.internal.model.expression.Graph.ONE;
import static org.mortensen.internal.model.expression.Graph.ZERO;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Symbolic derivatives of a graph's nodes by its active leaves.
 *
 * <p>At a kink the derivative is one of the one-sided slopes or lies between them: abs has slope 0
 * at 0, and at a tie min and max follow the constant side. A root or a power of g has an infinite
 * outer slope where g = 0. If g' = 0 there too, then g is at its minimum or is flat, as in a norm
 * or in sqrt(max(x, 0)), and the derivative is 0. Guarded products say so, where a plain one gives
 * NaN.
 */
public final class Derivatives {
  private final Graph graph;
  private final Map<Integer, SortedMap<Integer, Integer>> gradients = new HashMap<>();
  private long entries;
  private final String subject;

  public Derivatives(Graph graph, String subject) {
    this.graph = graph;
    this.subject = subject;
  }

  /** Returns the nonzero derivatives of a node, by the column of the leaf. Do not change it. */
  public SortedMap<Integer, Integer> gradient(int root) {
    Deque<Integer> pending = new ArrayDeque<>();
    pending.push(root);
    while (!pending.isEmpty()) {
      int number = pending.element();
      Node node = graph.node(number);
      boolean application = node.kind() == Node.Kind.APPLICATION;
      if (gradients.containsKey(number)) {
        pending.pop();
      } else if (application && !gradients.containsKey(node.a())) {
        pending.push(node.a());
      } else if (application && !gradients.containsKey(node.b())) {
        pending.push(node.b());
      } else {
        gradients.put(number, differentiate(number, node));
      }
    }
    return known(root);
  }

  /**
   * Returns slope * factor. Where a smooth factor is 0, the other factor of a product needs only to
   * be continuous, so its slope drops out even if it is infinite.
   */
  public int scaled(int slope, int factor) {
    boolean guard = graph.node(slope).isSingular() && !graph.node(factor).isSingular();
    return guard ? guarded(slope, factor) : times(slope, factor);
  }

  private SortedMap<Integer, Integer> known(int node) {
    return Objects.requireNonNull(gradients.get(node));
  }

  private SortedMap<Integer, Integer> differentiate(int number, Node node) {
    SortedMap<Integer, Integer> gradient = new TreeMap<>();
    if (node.kind() == Node.Kind.ACTIVE) {
      gradient.put(node.a(), ONE);
    } else if (node.kind() == Node.Kind.APPLICATION) {
      Map<Integer, Integer> left = known(node.a());
      Map<Integer, Integer> right = known(node.b());
      Set<Integer> columns = new TreeSet<>(left.keySet());
      columns.addAll(right.keySet());
      for (Integer column : columns) {
        int slope =
            rule(number, node, left.getOrDefault(column, ZERO), right.getOrDefault(column, ZERO));
        if (slope != ZERO) {
          gradient.put(column, slope);
        }
      }
      entries += columns.size();
      if (entries > 2L * Limits.NODES) {
        throw Limits.tooLarge(subject, "distinct derivatives", 2L * Limits.NODES);
      }
    }
    return gradient;
  }

  /** Returns the derivative of f = operation(a, b), given those of a and b. */
  private int rule(int f, Node node, int da, int db) {
    int a = node.a();
    int b = node.b();
    return switch (node.operation()) {
      case ADD -> plus(da, db);
      case SUBTRACT -> minus(da, db);
      case MULTIPLY ->
          a == b ? scaled(da, times(graph.literal(2), a)) : plus(scaled(da, b), scaled(db, a));
      case DIVIDE -> times(minus(da, scaled(db, f)), reciprocal(b));
      case POWER -> power(f, a, b, da, db);
      case ATAN2 ->
          times(minus(times(da, b), times(db, a)), reciprocal(plus(times(a, a), times(b, b))));
      case MIN, MAX -> known(a).isEmpty() ? choose(node, b, a, db, da) : choose(node, a, b, da, db);
      case MOD -> minus(da, times(db, of(Operation.FLOOR, graph.apply(Operation.DIVIDE, a, b))));
      case GUARDED_PRODUCT -> plus(guarded(da, b), guarded(a, db));
      case LESS, SIGN, FLOOR -> ZERO;
      case SQRT -> chain(graph.apply(Operation.DIVIDE, graph.literal(0.5), f), a, da);
      case ABS -> times(da, of(Operation.SIGN, a));
      default -> times(slope(node.operation(), f, a), da);
    };
  }

  /** Returns the slope of a smooth function f of one argument a. */
  private int slope(Operation operation, int f, int a) {
    return switch (operation) {
      case NEGATE -> graph.literal(-1);
      case CBRT -> reciprocal(times(graph.literal(3), times(f, f)));
      case EXP -> f;
      case EXPM1 -> of(Operation.EXP, a);
      case LOG -> reciprocal(a);
      case LOG1P -> reciprocal(plus(ONE, a));
      case SIN -> of(Operation.COS, a);
      case COS -> minus(ZERO, of(Operation.SIN, a));
      case TAN -> plus(ONE, times(f, f));
      case ASIN -> reciprocal(of(Operation.SQRT, minus(ONE, times(a, a))));
      case ACOS -> minus(ZERO, slope(Operation.ASIN, f, a));
      case ATAN -> reciprocal(plus(ONE, times(a, a)));
      case SINH -> of(Operation.COSH, a);
      case COSH -> of(Operation.SINH, a);
      case TANH -> minus(ONE, times(f, f));
      case ASINH -> reciprocal(of(Operation.SQRT, plus(ONE, times(a, a))));
      case ACOSH -> reciprocal(of(Operation.SQRT, minus(times(a, a), ONE)));
      case ATANH -> reciprocal(minus(ONE, times(a, a)));
      case ERF ->
          times(graph.literal(2 / Math.sqrt(Math.PI)), of(Operation.EXP, minus(ZERO, times(a, a))));
      default -> throw new IllegalArgumentException(operation + " has a rule of its own");
    };
  }

  /** d(a^b) = b a^(b-1) da + a^b log(a) db, where b = 0 and a^b = 0 cancel their terms. */
  private int power(int f, int a, int b, int da, int db) {
    if (graph.node(a).isPositive()) {
      return times(f, plus(times(times(b, reciprocal(a)), da), times(of(Operation.LOG, a), db)));
    }
    int byBase = guarded(graph.apply(Operation.POWER, a, minus(b, ONE)), b);
    return plus(chain(byBase, a, da), times(guarded(of(Operation.LOG, a), f), db));
  }

  private int chain(int outerSlope, int base, int innerSlope) {
    return graph.node(base).isPositive()
        ? times(outerSlope, innerSlope)
        : guarded(outerSlope, innerSlope);
  }

  /** Returns the slope of the side that a min or max takes, which is b's at a tie. */
  private int choose(Node node, int a, int b, int da, int db) {
    int takesA =
        node.is(Operation.MIN)
            ? graph.apply(Operation.LESS, a, b)
            : graph.apply(Operation.LESS, b, a);
    return plus(guarded(da, takesA), guarded(db, minus(ONE, takesA)));
  }

  private int of(Operation function, int a) {
    return graph.apply(function, a);
  }

  private int plus(int a, int b) {
    return graph.apply(Operation.ADD, a, b);
  }

  private int minus(int a, int b) {
    return graph.apply(Operation.SUBTRACT, a, b);
  }

  private int times(int a, int b) {
    return a == ZERO || b == ZERO ? ZERO : graph.apply(Operation.MULTIPLY, a, b);
  }

  private int guarded(int a, int b) {
    return graph.apply(Operation.GUARDED_PRODUCT, a, b);
  }

  private int reciprocal(int a) {
    return graph.apply(Operation.DIVIDE, ONE, a);
  }
}
